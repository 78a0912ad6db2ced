replicas: 1
shards: 2
