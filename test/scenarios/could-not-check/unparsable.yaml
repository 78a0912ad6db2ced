replicas: 1
shards: a: b
