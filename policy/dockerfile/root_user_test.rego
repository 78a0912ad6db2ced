package policycheck.packs.dockerfile_test

test_ending_as_root_fails if {
	_within(["USER 0:0"]) == {"deny: USER 0:0: expected the final stage to end as another user, found 0:0"}
	_within(["ARG WHO=root", "USER $WHO"]) == {"deny: USER $WHO: expected the final stage to end as another user, found root"}
}

test_root_on_the_way_passes if {
	_within(["USER root", "USER app:root"]) == set()
	_within(["USER root", "FROM debian:12", "USER app"]) == set()
}

test_a_stage_inherits_its_user if {
	_report(_file(["FROM debian:12 AS a", "USER app", "FROM a AS b", "FROM debian:12", "FROM b"])) == set()
}

test_no_user_in_the_final_stage_warns if {
	_within(["FROM debian:12"]) == {"warn: FROM debian:12: expected a USER in the final stage, found none"}
	_within(["FROM scratch", "CMD /app"]) == {"warn: FROM scratch: expected a USER in the final stage, found none"}
}

test_non_root_bases_and_bare_files_need_no_user if {
	_report(_file(["FROM public.ecr.aws/lambda/nodejs:22"])) == set()
	_within(["FROM gcr.io/distroless/static:nonroot"]) == set()
	_within(["FROM scratch", "COPY a /"]) == set()
	_report_with({"non_root_images": ["example.com/base/"]}, ["FROM example.com/base/java:21"]) == set()
}

test_a_user_has_the_value_of_its_variable_at_that_line if {
	found := {"deny: USER $WHO: expected the final stage to end as another user, found root"}
	_report(_file(["ARG WHO=root", "FROM debian:12", "ARG WHO", "USER $WHO"])) == found
	_within(["ENV WHO=root", "USER $WHO", "ENV WHO=app"]) == found
	_within(["ENV WHO=app", "USER $WHO", "ENV WHO=root"]) == set()
	_report(_file(["ARG WHO=root", "FROM debian:12", "USER $WHO"])) == set()
}

test_every_stage_that_a_variable_may_choose_is_followed if {
	_report(_file([
		"FROM debian:12 AS on-amd64", "USER root",
		"FROM debian:12 AS on-arm64", "USER app",
		"FROM debian:12 AS on-s390x",
		"FROM on-${TARGETARCH}",
	])) == {
		"deny: USER root: expected the final stage to end as another user, found root",
		"warn: FROM on-${TARGETARCH}: expected a USER in the final stage, found none",
	}
}
