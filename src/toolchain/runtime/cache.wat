;; Remembered results (rewrite/memoize.go). A cell holds a scope at 4 and a value at 8, and is good
;; only in that scope. A new input opens a scope, and so does each `with`.

(global $scope (mut i32) (i32.const 0))
(global $scopes_opened (mut i32) (i32.const 0))
;; A list of (scope, next).
(global $outer_scopes (mut i32) (i32.const 0))

(func $open_scope
  (global.set $scopes_opened (i32.add (global.get $scopes_opened) (i32.const 1)))
  (global.set $scope (global.get $scopes_opened)))

(func (export "replace opa_memoize_init")
  (if (i32.eqz (call $in_batch)) (then (call $open_scope))))

(func (export "replace opa_memoize_push")
  (local $outer i32)
  (i32.store (local.tee $outer (call $malloc (i32.const 8))) (global.get $scope))
  (i32.store offset=4 (local.get $outer) (global.get $outer_scopes))
  (global.set $outer_scopes (local.get $outer))
  (call $open_scope))

(func (export "replace opa_memoize_pop")
  (local $outer i32)
  (global.set $scope (i32.load (local.tee $outer (global.get $outer_scopes))))
  (global.set $outer_scopes (i32.load offset=4 (local.get $outer)))
  (call $free (local.get $outer)))

;; OPA's own memoising is turned off, since cells do its work.
(func (export "replace opa_memoize_get") (param i32) (result i32) (i32.const 0))
(func (export "replace opa_memoize_insert") (param i32 i32))

(func $is_cached (export "replace policycheck_is_cached") (param $cell i32) (result i32)
  (i32.eq (i32.load offset=4 (local.get $cell)) (global.get $scope)))

(func (export "replace policycheck_is_uncached") (param $cell i32) (result i32)
  (i32.eqz (call $is_cached (local.get $cell))))

(func (export "replace policycheck_cached") (param $cell i32) (result i32) (i32.load offset=8 (local.get $cell)))

(func $cache (export "replace policycheck_cache") (param $cell i32) (param $value i32) (result i32)
  (i32.store offset=4 (local.get $cell) (global.get $scope))
  (i32.store offset=8 (local.get $cell) (local.get $value))
  (local.get $value))

;; The object in a cell, empty at its first use in a scope.
(func $table (param $cell i32) (result i32)
  (if (call $is_cached (local.get $cell)) (then (return (i32.load offset=8 (local.get $cell)))))
  (call $cache (local.get $cell) (call $opa_object)))

;; A function's cell holds an object from arguments to an entry, which is (arguments, result).
;; An entry does not answer for arguments that are equal but spelled differently: items[1] exists, and items[1e0] does not.
(func (export "replace policycheck_find_call") (param $cell i32) (param $arguments i32) (result i32)
  (local $entry i32)
  (if (call $has_grown_objects) (then (call $hide_grown_objects (local.get $arguments))))
  (if (local.tee $entry (call $find (call $table (local.get $cell)) (local.get $arguments)))
    (then
      (if (call $spelled_alike (i32.load (local.get $entry)) (local.get $arguments)) (then (return (local.get $entry))))))
  (i32.const 0))

(func (export "replace policycheck_call_result") (param $entry i32) (result i32) (i32.load offset=4 (local.get $entry)))

(func (export "replace policycheck_cache_call") (param $cell i32) (param $arguments i32) (param $result i32) (result i32)
  (local $entry i32)
  (i32.store (local.tee $entry (call $malloc (i32.const 8))) (local.get $arguments))
  (i32.store offset=4 (local.get $entry) (local.get $result))
  (call $opa_object_insert (call $table (local.get $cell)) (local.get $arguments) (local.get $entry))
  (local.get $result))

;; A large constant (planner/literals.go). Its cell holds an epoch, since no input or `with` changes it.
(func (export "replace policycheck_literal") (param $cell i32) (param $text i32) (result i32)
  (if (i32.ne (i32.load offset=4 (local.get $cell)) (global.get $epoch))
    (then
      (i32.store offset=4 (local.get $cell) (global.get $epoch))
      (i32.store offset=8 (local.get $cell)
        (call $opa_value_parse (i32.load offset=8 (local.get $text)) (i32.load offset=4 (local.get $text))))))
  (i32.load offset=8 (local.get $cell)))
