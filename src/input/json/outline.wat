;; Checks the syntax of a JSON text, one window of it at a time, and notes where the members of large containers lie.
;; outline.ts drives it. In JavaScript the same loop takes three times as long.
;;
;; Memory holds (start, first member, closing bracket) for each open container, and above those their members,
;; each (start, value's start, end). The window lies above the members, and a zero byte follows it.

(import "host" "memory" (memory 1))
(import "host" "deepest" (global $deepest i32))
(import "host" "large" (global $large i32))
(import "host" "found_large" (func $found_large (param $start i32) (param $end i32) (param $first i32) (param $top i32)))

;; What comes next: 0 a member or a closing bracket, 1 a member, 2 a colon, 3 a value, 4 a comma or a closing bracket.
(global $expected (export "expected") (mut i32) (i32.const 1))
;; The address of the innermost open container. At 0 stands the text itself, which nothing closes.
(global $container (export "container") (mut i32) (i32.const 0))
;; Where the members end.
(global $top (export "top") (mut i32) (i32.const 0))

;; Reads whole tokens for as long as they are valid, and gives the address at which it stopped.
;; An address plus $shift is an offset in the text.
(func (export "scan") (param $window i32) (param $end i32) (param $shift i32) (result i32)
  (local $at i32) (local $next i32) (local $code i32) (local $expected i32) (local $closing i32) (local $first i32)
  (local.set $at (local.get $window))
  (local.set $expected (global.get $expected))
  (local.set $closing (i32.load offset=8 (global.get $container)))
  (block $stop
    (loop $token
      (if (i32.le_u (local.tee $code (i32.load8_u (local.get $at))) (i32.const 32))
        (then
          ;; The bits are those of a tab, a line feed, a carriage return and a space.
          (br_if $stop (i64.eqz (i64.and (i64.shl (i64.const 1) (i64.extend_i32_u (local.get $code))) (i64.const 0x100002600))))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (br $token)))
      (block $value_ended
        (block $close
          (if (i32.eq (local.get $expected) (i32.const 4))
            (then
              (br_if $close (i32.eq (local.get $code) (local.get $closing)))
              (br_if $stop (i32.or (i32.ne (local.get $code) (i32.const 44)) (i32.eqz (local.get $closing))))
              (local.set $expected (i32.const 1))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))
              (br $token)))
          (if (i32.eq (local.get $expected) (i32.const 2))
            (then
              (br_if $stop (i32.ne (local.get $code) (i32.const 58)))
              (local.set $expected (i32.const 3))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))
              (br $token)))
          (if (i32.le_u (local.get $expected) (i32.const 1))
            (then
              (br_if $close (i32.and (i32.eqz (local.get $expected)) (i32.eq (local.get $code) (local.get $closing))))
              (br_if $stop (i32.gt_u (i32.add (global.get $top) (i32.const 12)) (local.get $window)))
              (local.set $next (local.get $at))
              (if (i32.eq (local.get $closing) (i32.const 125))
                (then
                  (br_if $stop (i32.ne (local.get $code) (i32.const 34)))
                  (br_if $stop (i32.eqz (local.tee $next (call $after_string (local.get $at)))))))
              (i32.store (global.get $top) (i32.add (local.get $at) (local.get $shift)))
              (global.set $top (i32.add (global.get $top) (i32.const 12)))
              (local.set $expected (select (i32.const 2) (i32.const 3) (i32.eq (local.get $closing) (i32.const 125))))
              (local.set $at (local.get $next))
              (br $token)))

          (i32.store (i32.sub (global.get $top) (i32.const 8)) (i32.add (local.get $at) (local.get $shift)))
          ;; [ or {, whose closing bracket's code is two more.
          (if (i32.eq (i32.or (local.get $code) (i32.const 32)) (i32.const 123))
            (then
              (br_if $stop (i32.eq (global.get $container) (i32.mul (global.get $deepest) (i32.const 12))))
              (global.set $container (i32.add (global.get $container) (i32.const 12)))
              (i32.store (global.get $container) (i32.add (local.get $at) (local.get $shift)))
              (i32.store offset=4 (global.get $container) (global.get $top))
              (i32.store offset=8 (global.get $container) (local.tee $closing (i32.add (local.get $code) (i32.const 2))))
              (local.set $expected (i32.const 0))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))
              (br $token)))
          (local.set $next
            (if (result i32) (i32.eq (local.get $code) (i32.const 34))
              (then (call $after_string (local.get $at)))
              (else (call $after_scalar (local.get $at)))))
          ;; A number at the window's end may go on in the next one.
          (br_if $stop (i32.or (i32.eqz (local.get $next)) (i32.eq (local.get $next) (local.get $end))))
          (local.set $at (local.get $next))
          (br $value_ended))

        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (local.set $next (i32.add (local.get $at) (local.get $shift)))
        (local.set $first (i32.load offset=4 (global.get $container)))
        (if (i32.gt_u (i32.sub (local.get $next) (i32.load (global.get $container))) (global.get $large))
          (then (call $found_large (i32.load (global.get $container)) (local.get $next) (local.get $first) (global.get $top))))
        (global.set $top (local.get $first))
        (global.set $container (i32.sub (global.get $container) (i32.const 12)))
        (local.set $closing (i32.load offset=8 (global.get $container))))

      (i32.store (i32.sub (global.get $top) (i32.const 4)) (i32.add (local.get $at) (local.get $shift)))
      (local.set $expected (i32.const 4))
      (br $token)))
  (global.set $expected (local.get $expected))
  (local.get $at))

;; These give the address after a token, or 0 if it is not valid.

(func $after_string (param $at i32) (result i32)
  (local $bytes i64) (local $marks i64)
  (local.set $at (i32.add (local.get $at) (i32.const 1)))
  (loop $next
    ;; Eight bytes are searched at once for a control character, a quote or a backslash.
    (local.set $marks
      (i64.or
        (call $first_below (local.tee $bytes (i64.load (local.get $at))) (i64.const 0x2020202020202020))
        (i64.or
          (call $first_below (i64.xor (local.get $bytes) (i64.const 0x2222222222222222)) (i64.const 0x0101010101010101))
          (call $first_below (i64.xor (local.get $bytes) (i64.const 0x5c5c5c5c5c5c5c5c)) (i64.const 0x0101010101010101)))))
    (if (i64.eqz (local.get $marks)) (then (local.set $at (i32.add (local.get $at) (i32.const 8))) (br $next)))
    (local.set $at (i32.add (local.get $at) (i32.shr_u (i32.wrap_i64 (i64.ctz (local.get $marks))) (i32.const 3))))
    (if (i32.eq (i32.load8_u (local.get $at)) (i32.const 34)) (then (return (i32.add (local.get $at) (i32.const 1)))))
    (if (i32.eq (i32.load8_u (local.get $at)) (i32.const 92))
      (then (br_if $next (local.tee $at (call $after_escape (local.get $at)))))))
  (i32.const 0))

;; The lowest bit that is set in the result lies in the first byte that is below its limit.
(func $first_below (param $bytes i64) (param $limits i64) (result i64)
  (i64.and
    (i64.and (i64.sub (local.get $bytes) (local.get $limits)) (i64.xor (local.get $bytes) (i64.const -1)))
    (i64.const 0x8080808080808080)))

(func $after_escape (param $at i32) (result i32)
  (local $code i32)
  (if (i32.eq (local.tee $code (i32.load8_u offset=1 (local.get $at))) (i32.const 117))
    (then
      (return
        (select (i32.add (local.get $at) (i32.const 6)) (i32.const 0)
          (i32.and
            (i32.and (call $is_hex (i32.load8_u offset=2 (local.get $at))) (call $is_hex (i32.load8_u offset=3 (local.get $at))))
            (i32.and (call $is_hex (i32.load8_u offset=4 (local.get $at))) (call $is_hex (i32.load8_u offset=5 (local.get $at)))))))))
  ;; The bytes are " \ / b f n r t.
  (select (i32.const 0) (i32.add (local.get $at) (i32.const 2))
    (i64.eqz
      (call $first_below
        (i64.xor (i64.mul (i64.extend_i32_u (local.get $code)) (i64.const 0x0101010101010101)) (i64.const 0x74726e66622f5c22))
        (i64.const 0x0101010101010101)))))

(func $is_hex (param $code i32) (result i32)
  (i32.or
    (i32.lt_u (i32.sub (local.get $code) (i32.const 48)) (i32.const 10))
    (i32.lt_u (i32.sub (i32.or (local.get $code) (i32.const 32)) (i32.const 97)) (i32.const 6))))

;; An exponent, or more than 15 digits before the point, is not valid here, since `JSON.parse` might round it.
(func $after_scalar (param $at i32) (result i32)
  (local $word i32) (local $end i32)
  ;; true or null
  (if (i32.or (i32.eq (local.tee $word (i32.load (local.get $at))) (i32.const 0x65757274)) (i32.eq (local.get $word) (i32.const 0x6c6c756e)))
    (then (return (i32.add (local.get $at) (i32.const 4)))))
  ;; false
  (if (i32.and (i32.eq (local.get $word) (i32.const 0x736c6166)) (i32.eq (i32.load8_u offset=4 (local.get $at)) (i32.const 101)))
    (then (return (i32.add (local.get $at) (i32.const 5)))))
  (local.set $at (i32.add (local.get $at) (i32.eq (i32.load8_u (local.get $at)) (i32.const 45))))
  (local.set $end
    (if (result i32) (i32.eq (i32.load8_u (local.get $at)) (i32.const 48))
      (then (i32.add (local.get $at) (i32.const 1)))
      (else (call $after_digits (local.get $at)))))
  (if (i32.or (i32.eqz (local.get $end)) (i32.gt_u (i32.sub (local.get $end) (local.get $at)) (i32.const 15))) (then (return (i32.const 0))))
  (if (result i32) (i32.eq (i32.load8_u (local.get $end)) (i32.const 46))
    (then (call $after_digits (i32.add (local.get $end) (i32.const 1))))
    (else (local.get $end))))

(func $after_digits (param $start i32) (result i32)
  (local $at i32)
  (local.set $at (local.get $start))
  (loop $next
    (if (i32.le_u (i32.sub (i32.load8_u (local.get $at)) (i32.const 48)) (i32.const 9))
      (then (local.set $at (i32.add (local.get $at) (i32.const 1))) (br $next))))
  (select (local.get $at) (i32.const 0) (i32.ne (local.get $at) (local.get $start))))
