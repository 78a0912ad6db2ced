package main.sub

deny contains "a job" if input.kind == "Job"
