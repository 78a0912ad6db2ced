;; Moves through JSON whose syntax has been checked, for json-values.wat. It takes eight bytes at a time where it can.

(global $json_at (mut i32) (i32.const 0))

;; The lowest bit that is set in the result lies in the first byte that is zero.
(func $first_zero_byte (param $bytes i64) (result i64)
  (i64.and
    (i64.and (i64.sub (local.get $bytes) (i64.const 0x0101010101010101)) (i64.xor (local.get $bytes) (i64.const -1)))
    (i64.const 0x8080808080808080)))

;; How many bytes come before the lowest bit that is set.
(func $bytes_before (param $marks i64) (result i32) (i32.shr_u (i32.wrap_i64 (i64.ctz (local.get $marks))) (i32.const 3)))

(func $advance (global.set $json_at (i32.add (global.get $json_at) (i32.const 1))))

;; ] or }
(func $is_closing (param $code i32) (result i32) (i32.eq (i32.or (local.get $code) (i32.const 32)) (i32.const 125)))

;; Moves from an opening bracket or a member's end to the next member. After the last one, it leaves the container.
(func $to_member (result i32)
  (if (i32.eqz (call $is_closing (call $pass_space)))
    (then (call $advance) (if (i32.eqz (call $is_closing (call $pass_space))) (then (return (i32.const 1))))))
  (call $advance)
  (i32.const 0))

;; Gives the byte that it stops at.
(func $pass_space (result i32)
  (local $code i32)
  (loop $next (if (i32.le_u (local.tee $code (i32.load8_u (global.get $json_at))) (i32.const 32)) (then (call $advance) (br $next))))
  (local.get $code))

;; Gives whether the string has an escape.
(func $pass_string (result i32)
  (local $at i32) (local $bytes i64) (local $marks i64) (local $has_escape i32)
  (local.set $at (i32.add (global.get $json_at) (i32.const 1)))
  (loop $next
    (local.set $marks
      (i64.or
        (call $first_zero_byte (i64.xor (local.tee $bytes (i64.load (local.get $at))) (i64.const 0x2222222222222222)))
        (call $first_zero_byte (i64.xor (local.get $bytes) (i64.const 0x5c5c5c5c5c5c5c5c)))))
    (if (i64.eqz (local.get $marks)) (then (local.set $at (i32.add (local.get $at) (i32.const 8))) (br $next)))
    (if (i32.eq (i32.load8_u (local.tee $at (i32.add (local.get $at) (call $bytes_before (local.get $marks))))) (i32.const 92))
      (then (local.set $has_escape (i32.const 1)) (local.set $at (i32.add (local.get $at) (i32.const 2))) (br $next))))
  (global.set $json_at (i32.add (local.get $at) (i32.const 1)))
  (local.get $has_escape))

;; White space has a lower code than any byte of a scalar.
(func $pass_scalar
  (local $code i32)
  (loop $next
    (call $advance)
    (br_if $next
      (i32.and (i32.gt_u (local.tee $code (i32.load8_u (global.get $json_at))) (i32.const 32))
        (i32.and (i32.ne (local.get $code) (i32.const 44)) (i32.eqz (call $is_closing (local.get $code))))))))

(func $pass_value
  (local $depth i32) (local $code i32) (local $opens i32)
  (loop $next
    (local.set $opens (i32.eq (i32.or (local.tee $code (i32.load8_u (global.get $json_at))) (i32.const 32)) (i32.const 123)))
    (if (i32.eq (local.get $code) (i32.const 34))
      (then (drop (call $pass_string)))
      (else
        (if (i32.or (local.get $depth) (local.get $opens))
          (then
            (local.set $depth (i32.sub (i32.add (local.get $depth) (local.get $opens)) (call $is_closing (local.get $code))))
            (call $advance))
          (else (call $pass_scalar)))))
    (br_if $next (local.get $depth))))
