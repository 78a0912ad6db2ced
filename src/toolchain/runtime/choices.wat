;; These built-ins choose among equal values as OPA's Go code does. Its Wasm code keeps other spellings of a number.

(func (export "replace opa_agg_max") (param $collection i32) (result i32) (call $last_extreme (local.get $collection) (i32.const 1)))
(func (export "replace opa_agg_min") (param $collection i32) (result i32) (call $last_extreme (local.get $collection) (i32.const -1)))

(func $last_extreme (param $collection i32) (param $sign i32) (result i32)
  (local $cursor i32) (local $best i32)
  (if (i32.eqz (call $is_list (local.get $collection))) (then (return (i32.const 0))))
  (local.set $cursor (call $cursor (local.get $collection) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (call $step (local.get $cursor))
      (then
        (if (local.get $best)
          (then
            (br_if $next
              (i32.gt_s (i32.mul (call $compare (local.get $best) (call $cursor_member (local.get $cursor))) (local.get $sign)) (i32.const 0)))))
        (local.set $best (call $cursor_member (local.get $cursor)))
        (br $next))))
  (local.get $best))

;; Adds the members of a collection to a set: all of them, or with a $filter only those that are in it.
(func $add_members (param $set i32) (param $collection i32) (param $filter i32) (result i32)
  (local $cursor i32)
  (local.set $cursor (call $cursor (local.get $collection) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (call $step (local.get $cursor))
      (then
        (if (local.get $filter)
          (then (br_if $next (i32.eqz (call $find_entry (local.get $filter) (call $cursor_member (local.get $cursor)))))))
        (call $set_add (local.get $set) (call $cursor_member (local.get $cursor)))
        (br $next))))
  (local.get $set))

(func (export "replace opa_sets_union") (param $sets i32) (result i32) (call $combine (local.get $sets) (i32.const 0)))
(func (export "replace opa_sets_intersection") (param $sets i32) (result i32) (call $combine (local.get $sets) (i32.const 1)))

;; Takes the sets in sorted order. An intersection has the spellings of the smaller set.
(func $combine (param $sets i32) (param $intersects i32) (result i32)
  (local $cursor i32) (local $set i32) (local $result i32) (local $is_smaller i32)
  (if (i32.eqz (call $is (local.get $sets) (i32.const 7))) (then (return (i32.const 0))))
  (if (i32.eqz (i32.and (local.get $intersects) (i32.ne (call $length (local.get $sets)) (i32.const 0))))
    (then (local.set $result (call $opa_set))))
  (local.set $cursor (call $cursor (local.get $sets) (call $opa_boolean (local.get $intersects))))
  (loop $next
    (if (local.tee $set (call $step (local.get $cursor)))
      (then
        (if (i32.eqz (call $is (local.get $set) (i32.const 7))) (then (return (i32.const 0))))
        (if (i32.eqz (local.get $result)) (then (local.set $result (local.get $set)) (br $next)))
        (if (i32.eqz (local.get $intersects))
          (then (drop (call $add_members (local.get $result) (local.get $set) (i32.const 0))) (br $next)))
        (local.set $is_smaller (i32.lt_u (call $length (local.get $set)) (call $length (local.get $result))))
        (local.set $result
          (call $add_members
            (call $opa_set)
            (select (local.get $set) (local.get $result) (local.get $is_smaller))
            (select (local.get $result) (local.get $set) (local.get $is_smaller))))
        (br $next))))
  (local.get $result))

;; The keys are spelled as in the object, unless the filter has more of them.
(func (export "replace builtin_object_filter") (param $object i32) (param $keys i32) (result i32)
  (local $cursor i32) (local $key i32) (local $entry i32) (local $result i32)
  (if (i32.eqz (call $is (local.get $object) (i32.const 6))) (then (return (i32.const 0))))
  (if (call $is (local.get $keys) (i32.const 5))
    (then (local.set $keys (call $add_members (call $opa_set) (local.get $keys) (i32.const 0)))))
  (if (i32.eqz (call $is_table (local.get $keys))) (then (return (i32.const 0))))
  (local.set $result (call $opa_object))
  (local.set $cursor (call $cursor (local.get $keys) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (local.tee $key (call $step (local.get $cursor)))
      (then
        (br_if $next (i32.eqz (local.tee $entry (call $find_entry (local.get $object) (local.get $key)))))
        (call $opa_object_insert
          (local.get $result)
          (select (local.get $key) (i32.load (local.get $entry)) (i32.lt_u (call $length (local.get $object)) (call $length (local.get $keys))))
          (i32.load offset=4 (local.get $entry)))
        (br $next))))
  (local.get $result))
