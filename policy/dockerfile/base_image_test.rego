package policycheck.packs.dockerfile_test

_building_on(lines) := _report(_file(array.concat(lines, ["USER app"])))

test_unversioned_bases_fail if {
	_building_on(["FROM debian"]) == {"deny: FROM debian: expected a version tag or a digest, found no tag"}
	_building_on(["FROM $NAME:latest"]) == {`deny: FROM $NAME:latest: expected a version tag or a digest, found "latest"`}
	_building_on(["FROM localhost:5000/app"]) == {"deny: FROM localhost:5000/app: expected a version tag or a digest, found no tag"}
	_building_on(["FROM $REGISTRY/app"]) == {"deny: FROM $REGISTRY/app: expected a version tag or a digest, found no tag"}
}

test_latest_is_found_through_arguments if {
	every lines in [["FROM alpine:latest"], ["ARG B=alpine:latest", "FROM $B"], ["ARG V", "FROM alpine:${V:-latest}"]] {
		_building_on(lines) == {`deny: FROM alpine:latest: expected a version tag or a digest, found "latest"`}
	}
}

test_copying_from_latest_fails if {
	_within(["COPY --from=busybox:latest /a /a"]) == {`deny: COPY --from=busybox:latest: expected a version tag or a digest, found "latest"`}
}

test_versions_stages_and_scratch_pass if {
	every lines in [
		["FROM debian:12 AS Build", "FROM build", "COPY --from=build /a /a"],
		["FROM debian:latest@sha256:abc"],
		["FROM scratch"],
		["ARG BASE", "FROM $BASE"],
		["FROM debian:12 AS on-amd64", "FROM on-${TARGETARCH}"],
	] {
		_building_on(lines) == set()
	}
}

test_digests_can_be_required if {
	found := _report_with({"require_digests": true}, ["FROM debian:12@sha256:abc AS a", "FROM a", "FROM debian:12", "USER app"])
	found == {"deny: FROM debian:12: expected a digest, found none"}
}

test_images_that_are_copied_from_or_mounted_need_a_version if {
	_within(["COPY --from=example.com/tool /a /a", "RUN --mount=from=kit:latest,target=/kit true"]) == {
		"deny: COPY --from=example.com/tool: expected a version tag or a digest, found no tag",
		`deny: RUN --mount from=kit:latest: expected a version tag or a digest, found "latest"`,
	}
	_within(["COPY --from=context /a /a", "COPY --from=0 /a /a"]) == set()
}

test_registries_can_be_limited if {
	lines := ["FROM example.com/go:1 AS a", "FROM $BASE", "FROM debian:12", "COPY --from=a /a /a", "COPY --from=tool /a /a", "USER app"]
	_report_with({"allowed_registries": ["example.com"]}, lines) == {sprintf("deny: %s: expected an image from example.com, found another", [label]) |
		some label in ["FROM $BASE", "FROM debian:12", "COPY --from=tool"]
	}
}
