kind: Pod
key: null
