;; A remark tells the host that an evaluation has passed a fault of OPA's interpreter (planner/remarks.go).
;; It is a site: a constant string that names the fault and its place in the policy.

;; Each is good only in the epoch beside it.
(global $remarks (mut i32) (i32.const 0))
(global $remarks_epoch (mut i32) (i32.const 0))
(global $watched (mut i32) (i32.const 0))
(global $watched_epoch (mut i32) (i32.const 0))

(func $remark (export "replace policycheck_remark") (param $site i32) (result i32)
  (if (i32.ne (global.get $remarks_epoch) (global.get $epoch))
    (then (global.set $remarks (call $opa_set)) (global.set $remarks_epoch (global.get $epoch))))
  (call $set_add (global.get $remarks) (local.get $site))
  (local.get $site))

;; The set of the last evaluation's remarks, or 0.
(func (export "policycheck_remarks") (result i32)
  (select (global.get $remarks) (i32.const 0) (i32.eq (global.get $remarks_epoch) (global.get $epoch))))

;; An object that holds the values that may yet lead to a remark. Most keys are an address or a hash, under a kind:
;;   1 a literal that is out of order, or its layout   2 a grown object   3 the keys of one   4 an object that got a key twice
(func $watched (result i32)
  (if (i32.ne (global.get $watched_epoch) (global.get $epoch))
    (then (global.set $watched (call $opa_object)) (global.set $watched_epoch (global.get $epoch))))
  (global.get $watched))

(func $watch (param $kind i32) (param $word i32) (param $site i32)
  (call $opa_object_insert (call $watched) (call $watch_key (local.get $kind) (local.get $word)) (local.get $site)))

;; The site that is watched under a key, or 0.
(func $site_of (param $kind i32) (param $word i32) (result i32)
  (local $key i32)
  (if (i32.ne (global.get $watched_epoch) (global.get $epoch)) (then (return (i32.const 0))))
  (call $find (global.get $watched) (local.tee $key (call $watch_key (local.get $kind) (local.get $word))))
  (call $free (local.get $key)))

(func $remark_if_watched (param $kind i32) (param $word i32)
  (local $site i32)
  (if (local.tee $site (call $site_of (local.get $kind) (local.get $word))) (then (drop (call $remark (local.get $site))))))

(func $watch_key (param $kind i32) (param $word i32) (result i32)
  (call $integer (i64.or (i64.shl (i64.extend_i32_u (local.get $kind)) (i64.const 32)) (i64.extend_i32_u (local.get $word)))))

(func $integer (param $value i64) (result i32)
  (local $number i32)
  (i32.store (local.tee $number (call $malloc (i32.const 16))) (i32.const 0x0103))
  (i64.store offset=8 (local.get $number) (local.get $value))
  (local.get $number))

(func $pair (param $first i32) (param $second i32) (result i32)
  (local $pair i32)
  (call $opa_array_append (local.tee $pair (call $opa_array_with_cap (i32.const 2))) (local.get $first))
  (call $opa_array_append (local.get $pair) (local.get $second))
  (local.get $pair))
