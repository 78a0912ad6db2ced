;; These functions fix how OPA's runtime reads numbers and characters.

;; OPA keeps only the low 32 bits of an i64 that it compares with a fraction, and aborts on the 1_000 that to_number gives.
;; So it gets a number's text, without underscores.
(func (export "replace opa_number_to_bf") (param $number i32) (result i32)
  (local $text i32) (local $at i32) (local $length i32) (local $character i32) (local $copy i32)
  (if (i32.eqz (call $is (local.get $number) (i32.const 3))) (then (return (i32.const 0))))
  (if (i32.eq (i32.load8_u offset=1 (local.get $number)) (i32.const 2))
    (then (if (i32.eqz (call $has_exponent (local.get $number))) (then (return (call $opa_number_to_bf (local.get $number)))))))
  (local.set $at (local.tee $text (call $opa_json_dump (local.get $number))))
  (loop $next
    (i32.store8 (i32.add (local.get $text) (local.get $length)) (local.tee $character (i32.load8_u (local.get $at))))
    (local.set $length (i32.add (local.get $length) (i32.ne (local.get $character) (i32.const 95))))
    (br_if $next (i32.load8_u (local.tee $at (i32.add (local.get $at) (i32.const 1))))))
  (i32.store (local.tee $copy (call $malloc (i32.const 20))) (i32.const 0x0203))
  (i32.store offset=8 (local.get $copy) (local.get $text))
  (i32.store offset=12 (local.get $copy) (local.get $length))
  (call $opa_number_to_bf (local.get $copy))
  (call $free (local.get $text))
  (call $free (local.get $copy)))

;; As in OPA's Go code, 1.0 and +1 are integers, and so can index an array. The result is 0 on success.
(func $atoi64 (export "replace opa_atoi64") (param $at i32) (param $length i32) (param $result i32) (result i32)
  (local $end i32) (local $first i32) (local $digit i32) (local $in_fraction i32) (local $value i64)
  (local.set $end (i32.add (local.get $at) (local.get $length)))
  (local.set $first (i32.load8_u (local.get $at)))
  (local.set $at (i32.add (local.get $at) (i32.or (i32.eq (local.get $first) (i32.const 43)) (i32.eq (local.get $first) (i32.const 45)))))
  (if (i32.gt_u (i32.sub (i32.sub (local.get $end) (local.get $at)) (i32.const 1)) (i32.const 18)) (then (return (i32.const -1))))
  (loop $next
    (local.set $digit (i32.sub (i32.load8_u (local.get $at)) (i32.const 48)))
    (if (local.get $in_fraction)
      (then (if (local.get $digit) (then (return (i32.const -2)))))
      (else
        (if (i32.eqz (local.tee $in_fraction (i32.eq (local.get $digit) (i32.const -2))))
          (then
            (if (i32.gt_u (local.get $digit) (i32.const 9)) (then (return (i32.const -2))))
            (local.set $value (i64.add (i64.mul (local.get $value) (i64.const 10)) (i64.extend_i32_u (local.get $digit))))))))
    (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $end))))
  (if (i64.lt_s (local.get $value) (i64.const 0)) (then (return (i32.const -1))))
  (i64.store (local.get $result) (select (i64.sub (i64.const 0) (local.get $value)) (local.get $value) (i32.eq (local.get $first) (i32.const 45))))
  (i32.const 0))

;; As in Go, a byte that is not UTF-8 reads as U+FFFD. OPA aborts.
(func (export "replace opa_unicode_decode_utf8") (param $text i32) (param $at i32) (param $end i32) (param $width i32) (result i32)
  (local $character i32)
  (local.set $character (call $opa_unicode_decode_utf8 (local.get $text) (local.get $at) (local.get $end) (local.get $width)))
  (if (i32.or (i32.ge_s (local.get $character) (i32.const 0)) (i32.ge_s (local.get $at) (local.get $end)))
    (then (return (local.get $character))))
  (i32.store (local.get $width) (i32.const 1))
  (i32.const 0xfffd))
