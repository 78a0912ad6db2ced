;; Equal numbers can be spelled differently, as 1, 1.0 and 1e0 are, and a policy can tell them apart.

;; Until a number that is not a plain integer has been hashed, no key of any object or set has a second spelling.
(global $hashed_marked_number (mut i32) (i32.const 0))
;; Set once a value has met an equal one in another spelling, where the order of a loop decides which of them stays.
;; The host then repeats the evaluation in sparing mode, in which every loop has the interpreter's order.
(global $met_respelling (mut i32) (i32.const 0))

(func (export "policycheck_met_respelling") (result i32) (global.get $met_respelling))

(func $is_respelling (param $earlier i32) (param $later i32) (result i32)
  (if (call $spelled_alike (local.get $earlier) (local.get $later)) (then (return (i32.const 0))))
  (global.set $met_respelling (i32.const 1))
  (i32.const 1))

;; A rule has given $later, and before that an equal value or none.
(func (export "replace policycheck_note_value") (param $earlier i32) (param $later i32) (result i32)
  (if (local.get $earlier) (then (drop (call $is_respelling (local.get $earlier) (local.get $later)))))
  (local.get $later))

;; A comprehension has given a key and a value, and its object now holds equal ones.
(func (export "replace policycheck_note_entry") (param $object i32) (param $key i32) (param $value i32) (param $replaces i32) (result i32)
  (if (i32.and (call $is_respelling (call $find (local.get $object) (local.get $key)) (local.get $value)) (i32.load8_u offset=1 (local.get $replaces)))
    (then (i32.store offset=4 (call $find_entry (local.get $object) (local.get $key)) (local.get $value))))
  (local.get $object))

(func (export "replace policycheck_identical") (param $a i32) (param $b i32) (result i32)
  (if (call $equal (local.get $a) (local.get $b)) (then (return (call $spelled_alike (local.get $a) (local.get $b)))))
  (i32.const 0))

(func $has_exponent (export "replace policycheck_has_exponent") (param $value i32) (result i32)
  (local $at i32) (local $end i32)
  (if (i32.ne (i32.load16_u (local.get $value)) (i32.const 0x0203)) (then (return (i32.const 0))))
  (local.set $end (i32.add (local.tee $at (i32.load offset=8 (local.get $value))) (i32.load offset=12 (local.get $value))))
  (loop $next
    ;; The only characters of a number that come after "9" are e, E and _, and a number with any of them is no index.
    (if (i32.gt_u (i32.load8_u (local.get $at)) (i32.const 57)) (then (return (i32.const 1))))
    (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $end))))
  (i32.const 0))

;; Whether two values that are known to be equal spell all their numbers alike.
(func $spelled_alike (param $a i32) (param $b i32) (result i32)
  (local $left i32) (local $right i32) (local $key i32) (local $alike i32)
  (if (i32.eq (local.get $a) (local.get $b)) (then (return (i32.const 1))))
  (if (call $is (local.get $a) (i32.const 3))
    (then (return (i32.eq (call $spelling (local.get $a)) (call $spelling (local.get $b))))))
  (if (i32.eqz (call $length (local.get $a))) (then (return (i32.const 1))))
  (local.set $left (call $cursor (local.get $a) (call $opa_boolean (i32.const 1))))
  (local.set $right (call $cursor (local.get $b) (call $opa_boolean (i32.const 1))))
  (loop $next
    (if (local.tee $key (call $step (local.get $left)))
      (then
        (br_if $next
          (i32.and
            (call $spelled_alike (local.get $key) (call $step (local.get $right)))
            (call $spelled_alike (call $cursor_member (local.get $left)) (call $cursor_member (local.get $right)))))
        (call $close (local.get $left)))
      (else (local.set $alike (i32.const 1)))))
  (call $close (local.get $right))
  (local.get $alike))

;; A number that tells apart the spellings of one value. It is 0 for a plain integer, and otherwise a hash of the text.
(func $spelling (param $number i32) (result i32)
  (local $at i32) (local $end i32) (local $character i32) (local $hash i32) (local $is_marked i32)
  (if (i32.eq (i32.load8_u offset=1 (local.get $number)) (i32.const 1)) (then (return (i32.const 0))))
  (local.set $end (i32.add (local.tee $at (i32.load offset=8 (local.get $number))) (i32.load offset=12 (local.get $number))))
  ;; Of the texts that have only a sign and digits, those that start with "-0", "0" or "+" and go on are not plain.
  (local.set $is_marked
    (i32.and
      (i32.or
        (i32.eq (i32.load16_u (local.get $at)) (i32.const 0x302d))
        (i32.or (i32.eq (i32.load8_u (local.get $at)) (i32.const 48)) (i32.eq (i32.load8_u (local.get $at)) (i32.const 43))))
      (i32.gt_u (i32.load offset=12 (local.get $number)) (i32.const 1))))
  (loop $next
    (local.set $character (i32.load8_u (local.get $at)))
    (local.set $hash (i32.mul (i32.xor (local.get $hash) (local.get $character)) (i32.const 0x01000193)))
    (local.set $is_marked
      (i32.or (local.get $is_marked) (i32.or (i32.eq (local.get $character) (i32.const 46)) (i32.gt_u (local.get $character) (i32.const 57)))))
    (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $end))))
  (select (i32.or (local.get $hash) (i32.const 1)) (i32.const 0) (local.get $is_marked)))
