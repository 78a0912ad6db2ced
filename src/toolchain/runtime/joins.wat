;; The index of a join (rewrite/joins.go) lies in static memory.
;;   4: the epoch it was last used in   8: the collection it was last used on
;;   16: the number of keys in its path   20: an object from value to matching pairs   24: the keys, 12 bytes each

(func (export "replace policycheck_matching_cursor")
  (param $collection i32) (param $sorted i32) (param $index i32) (param $wanted i32) (result i32)
  (if (i32.eqz (local.get $wanted)) (then (return (call $cursor (i32.const 0) (local.get $sorted)))))
  (block $unindexed
    (br_if $unindexed (i32.eqz (local.get $collection)))
    (br_if $unindexed (i32.lt_u (call $length (local.get $collection)) (i32.const 16)))
    ;; Building the index pays only when the collection comes round again.
    (if
      (i32.or
        (i32.ne (i32.load offset=4 (local.get $index)) (global.get $epoch))
        (i32.ne (i32.load offset=8 (local.get $index)) (local.get $collection)))
      (then
        (i32.store offset=4 (local.get $index) (global.get $epoch))
        (i32.store offset=8 (local.get $index) (local.get $collection))
        (i32.store offset=20 (local.get $index) (i32.const 0))
        (br $unindexed)))
    (if (i32.eqz (i32.load offset=20 (local.get $index)))
      (then (i32.store offset=20 (local.get $index) (call $build_index (local.get $collection) (local.get $index)))))
    (return (call $cursor (call $find (i32.load offset=20 (local.get $index)) (local.get $wanted)) (local.get $sorted))))
  (call $cursor (local.get $collection) (local.get $sorted)))

(func $build_index (param $collection i32) (param $index i32) (result i32)
  (local $groups i32) (local $cursor i32) (local $key i32) (local $value i32) (local $matches i32) (local $slot i32)
  (local.set $groups (call $opa_object))
  (local.set $cursor (call $cursor (local.get $collection) (call $opa_boolean (i32.const 1))))
  (loop $next
    (if (local.tee $key (call $step (local.get $cursor)))
      (then
        (br_if $next (i32.eqz (local.tee $value (call $follow (call $cursor_member (local.get $cursor)) (local.get $index)))))
        (local.set $matches (call $group_of (local.get $groups) (local.get $value) (i32.const 5)))
        (call $opa_array_append (local.get $matches) (call $cursor_member (local.get $cursor)))
        ;; The loop must see the member's own key, not its place among the matches.
        (local.set $slot (i32.sub (call $end_of_pairs (i32.load offset=4 (local.get $matches)) (local.get $matches)) (i32.const 8)))
        (call $free (i32.load (local.get $slot)))
        (i32.store (local.get $slot) (local.get $key))
        (br $next))))
  (local.get $groups))

(func $follow (param $value i32) (param $index i32) (result i32)
  (local $key i32) (local $end i32)
  (local.set $key (i32.add (local.get $index) (i32.const 24)))
  (local.set $end (i32.add (local.get $key) (i32.mul (i32.load offset=16 (local.get $index)) (i32.const 12))))
  (loop $next
    (if (i32.lt_u (local.get $key) (local.get $end))
      (then
        (local.set $value (call $get (local.get $value) (local.get $key)))
        (local.set $key (i32.add (local.get $key) (i32.const 12)))
        (br $next))))
  (local.get $value))

;; The array (type 5) or set under $key, made when it is missing.
(func $group_of (param $groups i32) (param $key i32) (param $type i32) (result i32)
  (local $group i32)
  (if (local.tee $group (call $find (local.get $groups) (local.get $key))) (then (return (local.get $group))))
  (local.set $group
    (if (result i32) (i32.eq (local.get $type) (i32.const 5))
      (then (call $opa_array_with_cap (i32.const 1)))
      (else (call $opa_set))))
  (call $opa_object_insert (local.get $groups) (local.get $key) (local.get $group))
  (local.get $group))

;; An indexed comprehension (planner/comprehensions.go). $pairs is only filled while the cell is not.
(func (export "replace policycheck_group") (param $cell i32) (param $pairs i32) (param $key i32) (param $empty i32) (result i32)
  (local $cursor i32) (local $pair i32) (local $group i32)
  (local.set $cursor (call $cursor (local.get $pairs) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (call $step (local.get $cursor))
      (then
        (local.set $pair (i32.load offset=4 (call $cursor_member (local.get $cursor))))
        (local.set $group
          (call $group_of (call $table (local.get $cell)) (i32.load offset=4 (local.get $pair)) (i32.load8_u (local.get $empty))))
        (if (call $is (local.get $empty) (i32.const 5))
          (then (call $opa_array_append (local.get $group) (i32.load offset=12 (local.get $pair))))
          (else (call $set_add (local.get $group) (i32.load offset=12 (local.get $pair)))))
        (br $next))))
  (local.set $group (call $find (call $table (local.get $cell)) (local.get $key)))
  (select (local.get $group) (local.get $empty) (local.get $group)))
