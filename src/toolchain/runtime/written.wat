;; Literals as they were written (planner/written.go). A layout is false, or an array of turns.
;; A turn is an array of a key, the key's layout, a member and the member's layout.

(func $item (param $array i32) (param $index i32) (result i32)
  (i32.load offset=4 (i32.add (i32.load offset=4 (local.get $array)) (i32.shl (local.get $index) (i32.const 3)))))

(func $plain_turn (param $key i32) (param $member i32) (result i32)
  (local $turn i32)
  (call $opa_array_append (local.tee $turn (call $opa_array_with_cap (i32.const 4))) (local.get $key))
  (call $opa_array_append (local.get $turn) (call $opa_boolean (i32.const 0)))
  (call $opa_array_append (local.get $turn) (local.get $member))
  (call $opa_array_append (local.get $turn) (call $opa_boolean (i32.const 0)))
  (local.get $turn))

;; The turns of a loop over a collection, whether or not it has a layout.
(func $turns (export "replace policycheck_turns") (param $collection i32) (param $layout i32) (result i32)
  (local $cursor i32) (local $key i32)
  (if (call $is (local.get $layout) (i32.const 5)) (then (return (local.get $layout))))
  (local.set $layout (call $opa_array_with_cap (i32.const 0)))
  (local.set $cursor (call $cursor (local.get $collection) (call $opa_boolean (i32.const 1))))
  (loop $next
    (if (local.tee $key (call $step (local.get $cursor)))
      (then
        (call $opa_array_append (local.get $layout) (call $plain_turn (local.get $key) (call $cursor_member (local.get $cursor))))
        (br $next))))
  (local.get $layout))

;; The first or the last turn with a key, or 0 if the collection has no such key.
(func $turn_with (param $collection i32) (param $layout i32) (param $key i32) (param $last i32) (result i32)
  (local $member i32) (local $index i32) (local $found i32)
  (if (i32.eqz (local.tee $member (call $get (local.get $collection) (local.get $key)))) (then (return (i32.const 0))))
  (if (i32.or (i32.eqz (call $is (local.get $layout) (i32.const 5))) (call $is (local.get $collection) (i32.const 7)))
    (then (return (call $plain_turn (local.get $key) (local.get $member)))))
  (loop $next
    (if (call $equal (call $item (call $item (local.get $layout) (local.get $index)) (i32.const 0)) (local.get $key))
      (then
        (local.set $found (call $item (local.get $layout) (local.get $index)))
        (if (i32.eqz (local.get $last)) (then (return (local.get $found))))))
    (br_if $next (i32.lt_u (local.tee $index (i32.add (local.get $index) (i32.const 1))) (call $length (local.get $layout)))))
  (local.get $found))

(func (export "replace policycheck_find_turn") (param $collection i32) (param $layout i32) (param $key i32) (result i32)
  (call $turn_with (local.get $collection) (local.get $layout) (local.get $key) (i32.const 0)))

;; The interpreter unifies two objects if they were written with as many keys, and $b has each member of $a.
(func $unifies (export "replace policycheck_unifies") (param $a i32) (param $a_layout i32) (param $b i32) (param $b_layout i32) (result i32)
  (local $cursor i32) (local $key i32) (local $left i32) (local $right i32)
  (if
    (i32.or
      (i32.gt_u (i32.sub (i32.load8_u (local.get $a)) (i32.const 5)) (i32.const 1))
      (i32.ne (i32.load8_u (local.get $a)) (i32.load8_u (local.get $b))))
    (then (return (call $equal (local.get $a) (local.get $b)))))
  (if (i32.eqz (i32.or (call $length (local.get $a_layout)) (call $length (local.get $b_layout))))
    (then (return (call $equal (local.get $a) (local.get $b)))))
  (if
    (i32.ne
      (call $length (select (local.get $a_layout) (local.get $a) (call $length (local.get $a_layout))))
      (call $length (select (local.get $b_layout) (local.get $b) (call $length (local.get $b_layout)))))
    (then (return (i32.const 0))))
  (local.set $cursor (call $cursor (local.get $a) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (local.tee $key (call $step (local.get $cursor)))
      (then
        (local.set $left (call $turn_with (local.get $a) (local.get $a_layout) (local.get $key) (i32.const 1)))
        (if (local.tee $right (call $turn_with (local.get $b) (local.get $b_layout) (local.get $key) (i32.const 1)))
          (then
            (br_if $next
              (call $unifies
                (call $item (local.get $left) (i32.const 2)) (call $item (local.get $left) (i32.const 3))
                (call $item (local.get $right) (i32.const 2)) (call $item (local.get $right) (i32.const 3))))))
        (call $close (local.get $cursor))
        (return (i32.const 0)))))
  (i32.const 1))
