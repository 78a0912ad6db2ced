package main

deny contains msg if {
	some function in input.resource_changes
	function.type == "aws_lambda_function"
	wanted := function.change.after.dead_letter_queue
	queues := [queue |
		some queue in input.resource_changes
		queue.type == "aws_sqs_queue"
		queue.change.after.name == wanted
	]
	count(queues) == 0
	msg := sprintf("%s sends to %s, which is not in the plan", [function.address, wanted])
}
