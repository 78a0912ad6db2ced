;; One evaluation can answer a batch of calls, each (entrypoint, input, result), whose inputs the host has
;; already laid out as values. Neighbouring calls on one input share their rules' results.
;; Without a batch the module behaves as any other of OPA's.

(func $in_batch (result i32) (i32.load offset=4 (global.get $shared)))

;; OPA's context is (input, data, result set, entrypoint).
(func (export "replace eval") (param $context i32) (result i32)
  (local $call i32)
  (if (i32.eqz (local.tee $call (call $in_batch))) (then (return (call $opa_eval_entrypoint (local.get $context)))))
  (call $open_scope)
  (loop $next
    (i32.store offset=12 (global.get $shared) (local.get $call))
    (if (i32.ne (i32.load (local.get $context)) (i32.load offset=4 (local.get $call))) (then (call $open_scope)))
    (i32.store (local.get $context) (i32.load offset=4 (local.get $call)))
    (i32.store offset=12 (local.get $context) (i32.load (local.get $call)))
    (drop (call $opa_eval_entrypoint (local.get $context)))
    (br_if $next (i32.lt_u (local.tee $call (i32.add (local.get $call) (i32.const 12))) (i32.load offset=8 (global.get $shared)))))
  (i32.const 0))

;; In a batch this hands an entrypoint's value to the host, and is undefined so that no result set is built for it.
(func (export "replace policycheck_answer_batch") (param $value i32) (result i32)
  (if (i32.eqz (call $in_batch)) (then (return (local.get $value))))
  (i32.store offset=8 (i32.load offset=12 (global.get $shared)) (local.get $value))
  (i32.const 0))

;; OPA parses a table of the policy's functions at every start, for calls by name that our planner never makes.
(func (export "replace opa_mapping_init") (param i32 i32))

;; The host sets this to have a policy skip the work that OPA's interpreter skips (planner/sparing.go).
(global $is_sparing (mut i32) (i32.const 0))
;; Set once a policy has begun work that can raise an error, and that it might have skipped.
(global $could_have_spared (mut i32) (i32.const 0))

(func (export "policycheck_set_sparing") (param $wanted i32)
  (global.set $is_sparing (local.get $wanted))
  (global.set $could_have_spared (i32.const 0))
  (global.set $met_respelling (i32.const 0)))

(func (export "policycheck_could_have_spared") (result i32) (global.get $could_have_spared))

(func $is_sparing (export "replace policycheck_is_sparing") (param $any i32) (result i32)
  (global.set $could_have_spared (i32.eqz (global.get $is_sparing)))
  (global.get $is_sparing))

;; How many solutions each round of a search looks for (planner/gather.go). The last round, with -1, finds them all,
;; and there are at most 64 before it because each repeats the work of the others.
(func (export "replace policycheck_rounds") (param $any i32) (result i32)
  (local $limits i32) (local $limit i64)
  (local.set $limits (call $opa_array_with_cap (i32.const 1)))
  (if (call $is_sparing (local.get $any))
    (then
      (loop $next
        (call $opa_array_append (local.get $limits) (call $integer (local.tee $limit (i64.add (local.get $limit) (i64.const 1)))))
        (br_if $next (i64.lt_u (local.get $limit) (i64.const 64))))))
  (call $opa_array_append (local.get $limits) (call $integer (i64.const -1)))
  (local.get $limits))

(func (export "replace policycheck_items_from") (param $array i32) (param $first i32) (result i32)
  (local $index i32) (local $rest i32)
  (if (i32.eqz (local.tee $index (i32.load offset=8 (local.get $first)))) (then (return (local.get $array))))
  (local.set $rest (call $opa_array_with_cap (i32.const 1)))
  (loop $next
    (if (i32.lt_u (local.get $index) (call $length (local.get $array)))
      (then
        (call $opa_array_append (local.get $rest) (call $item (local.get $array) (local.get $index)))
        (local.set $index (i32.add (local.get $index) (i32.const 1)))
        (br $next))))
  (local.get $rest))

;; The message is a constant, so it ends with a NUL.
(func (export "replace policycheck_abort") (param $message i32) (result i32)
  (call $opa_abort (i32.load offset=8 (local.get $message)))
  (unreachable))

(global $ticks (mut i32) (i32.const 0))

;; Every so often the host gets to look at the clock, as built-in -1.
(func $tick
  (global.set $ticks (i32.and (i32.add (global.get $ticks) (i32.const 1)) (i32.const 0x3fff)))
  (if (i32.eqz (global.get $ticks))
    (then (if (call $in_batch) (then (drop (call $opa_builtin0 (i32.const -1) (i32.const 0))))))))

(func (export "replace policycheck_tick") (param $any i32) (result i32)
  (call $tick)
  (local.get $any))
