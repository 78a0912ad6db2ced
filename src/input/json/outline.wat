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
  (local $bytes v128) (local $marks i32)
  (local.set $at (i32.add (local.get $at) (i32.const 1)))
  (loop $next
    (local.set $marks
      (i8x16.bitmask
        (v128.or
          (v128.or
            (i8x16.eq (local.tee $bytes (v128.load (local.get $at))) (i8x16.splat (i32.const 34)))
            (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 92))))
          (i8x16.lt_u (local.get $bytes) (i8x16.splat (i32.const 32))))))
    (if (i32.eqz (local.get $marks)) (then (local.set $at (i32.add (local.get $at) (i32.const 16))) (br $next)))
    (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $marks))))
    (if (i32.eq (i32.load8_u (local.get $at)) (i32.const 34)) (then (return (i32.add (local.get $at) (i32.const 1)))))
    (if (i32.eq (i32.load8_u (local.get $at)) (i32.const 92))
      (then (br_if $next (local.tee $at (call $after_escape (local.get $at)))))))
  (i32.const 0))

(func $after_escape (param $at i32) (result i32)
  (local $code i32) (local $digits v128)
  (if (i32.eq (local.tee $code (i32.load8_u offset=1 (local.get $at))) (i32.const 117))
    (then
      (local.set $digits (v128.load offset=2 (local.get $at)))
      (return
        (select (i32.add (local.get $at) (i32.const 6)) (i32.const 0)
          (i32.eq (i32.const -1)
            (i32x4.extract_lane 0
              (v128.or
                (call $within (local.get $digits) (i32.const 48) (i32.const 10))
                (call $within (v128.or (local.get $digits) (i8x16.splat (i32.const 32))) (i32.const 97) (i32.const 6)))))))))
  ;; The bytes are " \ / b f n r t, twice.
  (select (i32.add (local.get $at) (i32.const 2)) (i32.const 0)
    (v128.any_true (i8x16.eq (i8x16.splat (local.get $code)) (i64x2.splat (i64.const 0x74726e66622f5c22))))))

(func $within (param $bytes v128) (param $first i32) (param $count i32) (result v128)
  (i8x16.lt_u (i8x16.sub (local.get $bytes) (i8x16.splat (local.get $first))) (i8x16.splat (local.get $count))))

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
