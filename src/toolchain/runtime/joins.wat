;; The index of a join (rewrite/joins.go) lies in static memory.
;;   4: the epoch or scope it was last used in   8: the collection it was last used on
;;   16: the number of keys in its path   20: an object from value to matching pairs   24: the keys, 12 bytes each

(func (export "replace policycheck_matching_cursor")
  (param $collection i32) (param $sorted i32) (param $index i32) (param $wanted i32) (result i32)
  (if (i32.eqz (local.get $wanted)) (then (return (call $cursor (i32.const 0) (local.get $sorted)))))
  (if (i32.eqz (call $comes_again (local.get $collection) (local.get $index) (global.get $epoch)))
    (then (return (call $cursor (local.get $collection) (local.get $sorted)))))
  (call $cursor (call $matches (local.get $collection) (local.get $index) (local.get $wanted)) (local.get $sorted)))

;; This is for a loop that can raise an error before its comparison. When the index is built, every member first gets
;; a turn that ends where that danger does, so no error is missed. The interpreter may stop before such an error,
;; so in sparing mode the loop has no index.
(func (export "replace policycheck_vetting_cursor")
  (param $collection i32) (param $sorted i32) (param $index i32) (param $wanted i32) (result i32)
  (local $is_vetted i32) (local $matches i32) (local $cursor i32) (local $pairs i32) (local $all i32) (local $bytes i32)
  (if (i32.or (global.get $is_sparing) (i32.eqz (call $comes_again (local.get $collection) (local.get $index) (global.get $scope))))
    (then (return (call $cursor (local.get $collection) (local.get $sorted)))))
  (local.set $is_vetted (i32.load offset=20 (local.get $index)))
  (local.set $matches (call $matches (local.get $collection) (local.get $index) (local.get $wanted)))
  (local.set $cursor (call $cursor (local.get $matches) (local.get $sorted)))
  (if (local.get $is_vetted) (then (return (local.get $cursor))))
  (global.set $could_have_spared (i32.const 1))
  (local.set $all (i32.shl (call $length (local.get $collection)) (i32.const 3)))
  (local.set $bytes (i32.sub (i32.load offset=8 (local.get $cursor)) (i32.load offset=4 (local.get $cursor))))
  (local.set $pairs (call $realloc (call $pairs (local.get $collection)) (i32.add (local.get $all) (local.get $bytes))))
  (memory.copy (local.tee $all (i32.add (local.get $pairs) (local.get $all))) (i32.load offset=4 (local.get $cursor)) (local.get $bytes))
  (i32.store offset=4 (local.get $cursor) (local.get $pairs))
  (i32.store offset=8 (local.get $cursor) (i32.add (local.get $all) (local.get $bytes)))
  (i32.store offset=12 (local.get $cursor) (local.get $pairs))
  (i32.store offset=16 (local.get $cursor) (local.get $all))
  (local.get $cursor))

(func (export "replace policycheck_is_past_vetting") (param $cursor i32) (result i32)
  (i32.gt_u (i32.load offset=4 (local.get $cursor)) (i32.load offset=16 (local.get $cursor))))

;; Building an index pays only when a large collection comes round again within an epoch or a scope.
(func $comes_again (param $collection i32) (param $index i32) (param $period i32) (result i32)
  (if (i32.eqz (local.get $collection)) (then (return (i32.const 0))))
  (if (i32.lt_u (call $length (local.get $collection)) (i32.const 16)) (then (return (i32.const 0))))
  (if
    (i32.and
      (i32.eq (i32.load offset=4 (local.get $index)) (local.get $period))
      (i32.eq (i32.load offset=8 (local.get $index)) (local.get $collection)))
    (then (return (i32.const 1))))
  (i32.store offset=4 (local.get $index) (local.get $period))
  (i32.store offset=8 (local.get $index) (local.get $collection))
  (i32.store offset=20 (local.get $index) (i32.const 0))
  (i32.const 0))

;; The pairs whose members match, as an array, or 0.
(func $matches (param $collection i32) (param $index i32) (param $wanted i32) (result i32)
  (if (i32.eqz (i32.load offset=20 (local.get $index)))
    (then (i32.store offset=20 (local.get $index) (call $build_index (local.get $collection) (local.get $index)))))
  (if (i32.eqz (local.get $wanted)) (then (return (i32.const 0))))
  (call $find (i32.load offset=20 (local.get $index)) (local.get $wanted)))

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
