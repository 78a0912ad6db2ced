;; The probes that rewrite/probes.go adds to a policy. They do nothing until the host turns tracing on.

(global $is_tracing (mut i32) (i32.const 0))

(func (export "policycheck_set_tracing") (param $wanted i32) (global.set $is_tracing (local.get $wanted)))

(func (export "replace policycheck_is_not_tracing") (param $any i32) (result i32) (i32.eqz (global.get $is_tracing)))

;; The host answers as built-in -3, and gets the probe's name in place of the context. 1 is the empty trail.
(func (export "replace policycheck_probe") (param $name i32) (param $a i32) (param $b i32) (param $c i32) (param $d i32) (result i32)
  (if (result i32) (global.get $is_tracing)
    (then (call $opa_builtin4 (i32.const -3) (local.get $name) (local.get $a) (local.get $b) (local.get $c) (local.get $d)))
    (else (i32.const 1))))
