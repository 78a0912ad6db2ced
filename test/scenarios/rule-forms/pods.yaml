apiVersion: v1
kind: Pod
metadata:
  name: edge
spec:
  hostNetwork: true
---
apiVersion: v1
kind: Pod
metadata:
  name: web
spec:
  hostNetwork: false
