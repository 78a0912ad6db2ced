package policycheck.packs.dockerfile_test

test_a_lone_update_warns if {
	_within(["RUN apt-get -q update"]) == {"warn: RUN: expected apt-get update and its install in one RUN, found the update alone"}
}

test_a_careless_apt_install_warns if {
	_within(["RUN apt-get update && apt-get -y install git"]) == {
		"warn: RUN: expected apt-get install to have --no-install-recommends, found it without",
		"warn: RUN: expected rm -rf /var/lib/apt/lists/*, found the apt cache left in the image",
	}
}

test_other_caches_warn if {
	_within(["RUN apk add git", "RUN dnf -y install git", "RUN python -m pip install flask"]) == {
		"warn: RUN: expected apk add --no-cache, found the apk cache left in the image",
		"warn: RUN: expected clean all, found the dnf or yum cache left in the image",
		"warn: RUN: expected pip install --no-cache-dir, found the pip cache left in the image",
	}
}

test_tidy_installs_pass if {
	every lines in [
		["RUN apt-get update && apt-get install -y --no-install-recommends git && rm -rf /var/lib/apt/lists/*"],
		[`RUN echo 'APT::Install-Recommends "0";' > /etc/apt/apt.conf`, "RUN apt-get install git"],
		["RUN apk --no-cache add git", "RUN yum install git && yum clean all", "RUN pip3 install --no-cache-dir flask"],
		["RUN --mount=type=cache,target=/root/.cache pip install flask"],
		["ENV PIP_NO_CACHE_DIR=1", "RUN pip install flask"],
		["RUN --mount=type=cache,target=/var/lib/apt apt-get update"],
	] {
		_within(lines) == set()
	}
}

test_stages_that_are_thrown_away_may_be_untidy if {
	_within(["RUN apt-get update && apt-get install gcc", "FROM debian:12", "USER app"]) == set()
}
