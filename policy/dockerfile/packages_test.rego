package policycheck.packs.dockerfile_test

test_a_lone_update_warns if {
	every line in ["RUN apt-get -q update", "RUN set -e; DEBIAN_FRONTEND=noninteractive sudo -E apt update"] {
		_within([line]) == {
			"warn: RUN: expected apt-get update and its install in one RUN, found the update alone",
			"warn: RUN: expected rm -rf /var/lib/apt/lists/*, found the apt cache left in the image",
		}
	}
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
		["RUN dnf install git && rm -rf /var/cache/libdnf5", "RUN apt-get install -s git", "RUN echo apk add git"],
		["ARG OPTIONS=--no-install-recommends", "RUN apt-get install $OPTIONS git", "RUN export PIP_NO_CACHE_DIR=1; pip install a"],
		[{"Cmd": "copy", "Value": ["<<A", "/etc/apt/apt.conf"], "Heredocs": [{"Name": "A", "Content": "APT::Install-Recommends 0;"}]}, "RUN apt install a"],
		["ENV PIP_CACHE_DIR=/pip", "RUN --mount=type=cache,target=/pip pip install a", "RUN --mount=type=cache,dst=$CACHE apk add a"],
		["RUN --mount=type=cache,target=/c pip install --cache-dir /c a"],
		["ENV PIP_NO_CACHE_DIR=1", "RUN pip install flask"],
		["RUN --mount=type=cache,target=/var/lib/apt apt-get update"],
	] {
		_within(lines) == set()
	}
}

test_stages_that_are_thrown_away_may_be_untidy if {
	_within(["RUN apt-get update && apt-get install gcc", "FROM debian:12", "USER app"]) == set()
}

test_only_a_later_clean_or_a_mount_on_the_cache_counts if {
	every line in ["RUN yum clean all && yum install git", "RUN --mount=type=cache,target=/go yum install git"] {
		_within([line]) == {"warn: RUN: expected clean all, found the dnf or yum cache left in the image"}
	}
}

test_an_option_covers_only_its_own_command if {
	_within(["RUN apt-get install -o APT::Install-Recommends=false a"]) == set()
	count(_within(["RUN apt-get install -o APT::Install-Recommends=false a", "RUN apt-get install b"])) == 1
}
