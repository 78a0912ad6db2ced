package main

import data.policycheck.kubernetes

deny contains container.name if some container in kubernetes.containers
