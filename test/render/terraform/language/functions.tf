output "numbers" {
  value = [abs(-2.5), ceil(1.2), floor(1.8), log(16, 2), max(1, 9, 3), min([4, 2]...), parseint("ff", 16), pow(2, 10), signum(-3), sum([1, 2.5]), 7 % 4, 1 / 8, 9007199254740993]
}

output "text" {
  value = [
    chomp("a\n"), format("%s-%03d", "web", 7), formatlist("%s!", ["a", "b"]), indent(2, "a\nb"), join("/", ["a", "b"]), lower("AB"), upper("ab"),
    regex("(\\d+)-(\\w+)", "12-ab"), regexall("\\d", "a1b2"), replace("a.b", ".", "-"), replace("a12", "/(\\d)/", "<$1>"), split(",", "a,b"),
    startswith("abc", "a"), endswith("abc", "b"), strcontains("abc", "bc"), strrev("abc"), substr("abcdef", -3, 2), title("one two"),
    trim("?a?", "?"), trimprefix("ab", "a"), trimsuffix("ab", "b"), trimspace(" a "), basename("a/b.c"), dirname("a/b.c"), length("héé"),
  ]
}

output "collections" {
  value = [
    alltrue([]), alltrue([true, "false"]), anytrue([false, true]), chunklist([1, 2, 3], 2), coalesce("", null, "c"), coalesce(1, "b"),
    coalescelist([], ["a"]), compact(["a", "", null]), concat([1], ["a"]), contains(["a"], "a"), distinct([2, 1, 2]), element(["a", "b"], 3),
    flatten([[1], [[2]]]), index(["a", "b"], "b"), keys({ b = 1, a = 2 }), length({ a = 1 }), lookup({ a = 1 }, "b", null),
    lookup(tomap({ a = "x" }), "b", 5), matchkeys(["i", "j"], ["x", "y"], ["y"]), merge({ a = 1 }, null, { a = 2, b = 3 }), one([]), one(toset(["a"])),
    range(1, 7, 3), reverse([1, 2]), setintersection([1, 2], [2]), setproduct(["a"], [1, 2]), setsubtract([1, 2], [2]), setunion([2], [1]),
    slice([1, 2, 3], 1, 2), sort(["b", "a"]), transpose({ a = ["1", "2"], b = ["2"] }), values({ b = 1, a = 2 }), zipmap(["a"], [1]),
  ]
}

output "conversions" {
  value = [tobool("true"), tolist([1, "a"]), tomap({ a = 1, b = true, c = "x" }), tonumber("1.5"), toset(["b", "a", "b"]), tostring(1), tostring(null), try({}.a, "fallback"), can(tonumber("x")), nonsensitive(sensitive("open")), issensitive(sensitive(1))]
}

output "encodings" {
  value = [
    base64decode("aGk="), base64encode("hi"), base64gzip("hi"), csvdecode("a,b\n1,2"), jsondecode("{\"a\":[1,null]}"), jsonencode({ b = "<", a = 1.5 }),
    textencodebase64("hi", "UTF-16LE"), textdecodebase64("aABpAA==", "UTF-16LE"), urlencode("a b/c"), yamldecode("a: [yes, 010, ~]"), yamlencode({ a = [1, "b"] }),
  ]
}

output "digests" {
  value = [md5("a"), sha1("a"), sha256("a"), substr(sha512("a"), 0, 16), base64sha256("a"), substr(base64sha512("a"), 0, 16), uuidv5("dns", "example.com")]
}

output "times" {
  value = [formatdate("DD MMM YYYY", "2024-02-29T10:00:00Z"), timeadd("2024-02-29T10:00:00Z", "24h"), timecmp("2024-01-01T00:00:00Z", "2024-01-01T01:00:00+01:00")]
}

output "networks" {
  value = [cidrhost("10.0.0.0/24", -2), cidrnetmask("10.0.0.0/12"), cidrsubnet("10.0.0.0/16", 8, 3), cidrsubnet("fd00::/56", 8, 17), cidrsubnets("10.1.0.0/16", 4, 4, 8, 4)]
}

output "files" {
  value = [
    file("${path.module}/files/a.txt"), filebase64("files/a.txt"), filemd5("files/a.txt"), filebase64sha256("files/a.txt"), fileexists("files/none"),
    fileset(path.module, "files/**/*.txt"), fileset("files", "*.{txt,md}"), templatefile("files/ports.tftpl", { name = "web", ports = [80, 443] }),
    templatestring(local.greeting, { name = "you" }),
  ]
}

locals {
  greeting = "hi $${name}"
}
