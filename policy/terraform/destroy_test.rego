package policycheck.packs.terraform_test

_table(actions) := _plan([_changed("aws_dynamodb_table.a", {"actions": actions, "after": null})])

test_deleting_a_table_fails if {
	_report(_table(["delete"])) == {"deny: aws_dynamodb_table.a: expected a resource that holds data to be kept, found that the plan deletes it"}
}

test_replacing_fails_in_either_order if {
	every actions in [["delete", "create"], ["create", "delete"]] {
		_report(_table(actions)) == {"deny: aws_dynamodb_table.a: expected a resource that holds data to be kept, found that the plan replaces it"}
	}
}

test_forgetting_and_updating_pass if {
	every actions in [["forget"], ["update"], ["no-op"], ["create", "forget"]] {
		_report(_table(actions)) == set()
	}
}

test_stateful_types_can_be_set if {
	_report(_table(["delete"])) == set() with data.policycheck.settings as {"terraform": {"stateful_types": ["aws_vpc"]}}
}
