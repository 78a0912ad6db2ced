apiVersion: templates.gatekeeper.sh/v1
kind: ConstraintTemplate
metadata: { name: frozen }
spec:
  crd: { spec: { names: { kind: Frozen } } }
  targets:
    - target: admission.k8s.gatekeeper.sh
      rego: |
        package frozen

        violation[{"msg": sprintf("%s is frozen", [input.review.namespaceObject.metadata.name])}] {
          true
        }
---
apiVersion: constraints.gatekeeper.sh/v1beta1
kind: Frozen
metadata: { name: maps }
spec:
  match:
    kinds: [{ apiGroups: [""], kinds: [ConfigMap] }]
    namespaceSelector: { matchLabels: { frozen: "yes" } }
