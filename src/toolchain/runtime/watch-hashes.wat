;; These functions watch for the two faults in the hash tables of OPA's interpreter.

;; An object keeps the hash that each member had when it was inserted. So one whose members have grown since is not found
;; in a set that holds an equal object. Such an object is known here by its keys, which a copy of it has too.
(global $grown_epoch (mut i32) (i32.const 0))

(func $has_grown_objects (result i32) (i32.eq (global.get $grown_epoch) (global.get $epoch)))

(func (export "replace policycheck_watch_grown") (param $site i32) (param $object i32) (param $levels i32) (result i32)
  (call $watch_grown (local.get $site) (local.get $object) (i32.load offset=8 (local.get $levels)))
  (local.get $site))

(func $watch_grown (param $site i32) (param $object i32) (param $levels i32)
  (local $cursor i32) (local $holds_table i32)
  (if (i32.eqz (i32.and (call $is (local.get $object) (i32.const 6)) (i32.ne (local.get $levels) (i32.const 0)))) (then (return)))
  (local.set $cursor (call $cursor (local.get $object) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (call $step (local.get $cursor))
      (then
        (local.set $holds_table (i32.or (local.get $holds_table) (call $is_table (call $cursor_member (local.get $cursor)))))
        (call $watch_grown (local.get $site) (call $cursor_member (local.get $cursor)) (i32.sub (local.get $levels) (i32.const 1)))
        (br $next))))
  (if (i32.eqz (local.get $holds_table)) (then (return)))
  (global.set $grown_epoch (global.get $epoch))
  (call $watch (i32.const 2) (local.get $object) (local.get $site))
  (call $watch (i32.const 3) (call $hash_keys (local.get $object)) (local.get $site))
  ;; The remark is made when a hash is worked out, so one that is already known is forgotten.
  (i32.store (local.get $object) (i32.const 6)))

(func $hash_keys (param $object i32) (result i32)
  (local $cursor i32) (local $key i32) (local $sum i32)
  (local.set $cursor (call $cursor (local.get $object) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (local.tee $key (call $step (local.get $cursor)))
      (then (local.set $sum (i32.add (local.get $sum) (call $known_hash (local.get $key)))) (br $next))))
  ;; The length tells an empty object from one whose only key has the hash 0.
  (i32.add (local.get $sum) (i32.shl (call $length (local.get $object)) (i32.const 24))))

;; object.union_n grows the member under each key that two of its objects share.
(func (export "replace policycheck_watch_union") (param $site i32) (param $union i32) (param $objects i32) (result i32)
  (local $cursor i32) (local $sizes i32)
  (local.set $cursor (call $cursor (local.get $objects) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (call $step (local.get $cursor))
      (then (local.set $sizes (i32.add (local.get $sizes) (call $count_objects (call $cursor_member (local.get $cursor))))) (br $next))))
  (if (i32.gt_u (local.get $sizes) (call $count_objects (local.get $union)))
    (then (call $watch_grown (local.get $site) (local.get $union) (i32.const -1))))
  (local.get $site))

(func $count_objects (param $collection i32) (result i32)
  (local $cursor i32) (local $count i32)
  (local.set $cursor (call $cursor (local.get $collection) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (call $step (local.get $cursor))
      (then (local.set $count (i32.add (local.get $count) (call $is (call $cursor_member (local.get $cursor)) (i32.const 6)))) (br $next))))
  (local.get $count))

;; Remembering a call hashes its arguments, which the policy cannot see. So there a grown object goes by its address.
(func $hide_grown_objects (param $arguments i32)
  (local $index i32) (local $site i32) (local $argument i32)
  (loop $next
    (if (local.tee $site (call $site_of (i32.const 2) (local.tee $argument (call $item (local.get $arguments) (local.get $index)))))
      (then
        (i32.store offset=4
          (i32.add (i32.load offset=4 (local.get $arguments)) (i32.shl (local.get $index) (i32.const 3)))
          (call $pair (local.get $site) (call $watch_key (i32.const 2) (local.get $argument))))))
    (br_if $next (i32.lt_u (local.tee $index (i32.add (local.get $index) (i32.const 1))) (call $length (local.get $arguments))))))

;; When an object gets a key for the second time, it loses the later keys that have the same hash.
(func (export "replace policycheck_watch_key") (param $site i32) (param $object i32) (param $key i32) (result i32)
  (if (call $find_entry (local.get $object) (local.get $key)) (then (call $watch (i32.const 4) (local.get $object) (local.get $site))))
  (local.get $site))

;; The keys of a literal are not watched one by one, so it is taken to have got one twice.
(func (export "replace policycheck_watch_keys") (param $site i32) (param $object i32) (param $is_literal i32) (result i32)
  (local $cursor i32) (local $key i32) (local $hashes i32)
  (if (i32.eqz (i32.or (i32.load8_u offset=1 (local.get $is_literal)) (call $site_of (i32.const 4) (local.get $object))))
    (then (return (local.get $site))))
  (local.set $hashes (call $opa_set))
  (local.set $cursor (call $cursor (local.get $object) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (local.tee $key (call $step (local.get $cursor)))
      (then (call $set_add (local.get $hashes) (call $integer (call $hash_as_opa (local.get $site) (local.get $key)))) (br $next))))
  (if (i32.ne (call $length (local.get $hashes)) (call $length (local.get $object))) (then (drop (call $remark (local.get $site)))))
  (local.get $site))

;; This is equal for two values where OPA's hash is: that drops a number's fraction, and adds up a collection's parts.
(func $hash_as_opa (param $site i32) (param $value i32) (result i64)
  (local $hash i64) (local $at i32) (local $end i32) (local $cursor i32) (local $key i32)
  (if (call $is (local.get $value) (i32.const 3)) (then (return (call $whole_part (local.get $site) (local.get $value)))))
  (if (i32.or (call $is (local.get $value) (i32.const 2)) (call $is (local.get $value) (i32.const 9)))
    (then (return (i64.load8_u offset=1 (local.get $value)))))
  (if (i32.or (call $is (local.get $value) (i32.const 4)) (call $is (local.get $value) (i32.const 8)))
    (then
      (local.set $end (i32.add (local.tee $at (i32.load offset=8 (local.get $value))) (i32.load offset=4 (local.get $value))))
      (local.set $hash (i64.const 0x9e3779b97f4a7c15))
      (loop $next
        (if (i32.ge_u (local.get $at) (local.get $end)) (then (return (local.get $hash))))
        (local.set $hash (i64.mul (i64.xor (local.get $hash) (i64.load8_u (local.get $at))) (i64.const 0x9e3779b97f4a7c15)))
        (local.set $hash (i64.xor (local.get $hash) (i64.shr_u (local.get $hash) (i64.const 29))))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (br $next))))
  (local.set $cursor (call $cursor (local.get $value) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (local.tee $key (call $step (local.get $cursor)))
      (then
        (local.set $hash (i64.add (local.get $hash) (call $hash_as_opa (local.get $site) (call $cursor_member (local.get $cursor)))))
        (if (call $is (local.get $value) (i32.const 6))
          (then (local.set $hash (i64.add (local.get $hash) (call $hash_as_opa (local.get $site) (local.get $key))))))
        (br $next))))
  (local.get $hash))

;; OPA goes through a double. A number that a double would round, or that has an exponent, gets a remark at once.
(func $whole_part (param $site i32) (param $number i32) (result i64)
  (local $whole i64) (local $at i32) (local $end i32) (local $character i32)
  (if (i32.eq (i32.load8_u offset=1 (local.get $number)) (i32.const 1))
    (then
      (if (f64.ge (f64.abs (f64.convert_i64_s (i64.load offset=8 (local.get $number)))) (f64.const 0x1p53))
        (then (drop (call $remark (local.get $site)))))
      (return (i64.load offset=8 (local.get $number)))))
  (if (i32.or (call $has_exponent (local.get $number)) (i32.gt_u (i32.load offset=12 (local.get $number)) (i32.const 15)))
    (then (drop (call $remark (local.get $site)))))
  (local.set $end (i32.add (local.tee $at (i32.load offset=8 (local.get $number))) (i32.load offset=12 (local.get $number))))
  (loop $next
    (if (i32.ge_u (local.tee $character (i32.load8_u (local.get $at))) (i32.const 48))
      (then
        (local.set $whole
          (i64.add (i64.mul (local.get $whole) (i64.const 10)) (i64.extend_i32_u (i32.sub (local.get $character) (i32.const 48)))))))
    (br_if $next
      (i32.and (i32.ne (local.get $character) (i32.const 46)) (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $end)))))
  (select
    (i64.sub (i64.const 0) (local.get $whole))
    (local.get $whole)
    (i32.eq (i32.load8_u (i32.load offset=8 (local.get $number))) (i32.const 45))))
