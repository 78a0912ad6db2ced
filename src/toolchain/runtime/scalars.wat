;; These functions fix how OPA's runtime reads numbers and characters.

;; OPA keeps only the low 32 bits of an i64 that it compares with a fraction. It reads text correctly.
(func (export "replace opa_number_to_bf") (param $number i32) (result i32)
  (local $text i32) (local $length i32) (local $copy i32)
  (if (i32.ne (i32.load16_u (local.get $number)) (i32.const 0x0103))
    (then (return (call $opa_number_to_bf (local.get $number)))))
  (local.set $text (call $opa_json_dump (local.get $number)))
  (loop $next
    (br_if $next (i32.load8_u (i32.add (local.get $text) (local.tee $length (i32.add (local.get $length) (i32.const 1)))))))
  (i32.store (local.tee $copy (call $malloc (i32.const 20))) (i32.const 0x0203))
  (i32.store offset=8 (local.get $copy) (local.get $text))
  (i32.store offset=12 (local.get $copy) (local.get $length))
  (call $opa_number_to_bf (local.get $copy))
  (call $free (local.get $text))
  (call $free (local.get $copy)))

;; 1.0 is an integer, and so can index an array. The result is 0 on success.
(func (export "replace opa_atoi64") (param $text i32) (param $length i32) (param $result i32) (result i32)
  (local $kept i32) (local $last i32)
  (local.set $kept (local.get $length))
  (loop $zeros
    (if (i32.gt_s (local.tee $kept (i32.sub (local.get $kept) (i32.const 1))) (i32.const 0))
      (then
        (br_if $zeros (i32.eq (local.tee $last (i32.load8_u (i32.add (local.get $text) (local.get $kept)))) (i32.const 48))))))
  (call $opa_atoi64
    (local.get $text)
    (select (local.get $kept) (local.get $length) (i32.eq (local.get $last) (i32.const 46)))
    (local.get $result)))

;; As in Go, a byte that is not UTF-8 reads as U+FFFD. OPA aborts.
(func (export "replace opa_unicode_decode_utf8") (param $text i32) (param $at i32) (param $end i32) (param $width i32) (result i32)
  (local $character i32)
  (local.set $character (call $opa_unicode_decode_utf8 (local.get $text) (local.get $at) (local.get $end) (local.get $width)))
  (if (i32.or (i32.ge_s (local.get $character) (i32.const 0)) (i32.ge_s (local.get $at) (local.get $end)))
    (then (return (local.get $character))))
  (i32.store (local.get $width) (i32.const 1))
  (i32.const 0xfffd))
