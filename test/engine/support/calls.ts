import fc from "fast-check";
import { setOf } from "../../../src/model/order.js";
import { renderJson } from "../../../src/model/render.js";
import { numberFromText, type Value } from "../../../src/model/value.js";
import {
  alike,
  anything,
  arrayOf,
  collectionOf,
  digits,
  integer,
  joined,
  key,
  mostly,
  number,
  object,
  objectFrom,
  oneOf,
  respelled,
  scalar,
  sequence,
  setOfMany,
  shortText,
  smallInteger,
  text,
  words,
} from "./arguments.js";

type Call = fc.Arbitrary<Value[]>;

/** Each argument is now and then of the wrong type. */
const call = (...args: fc.Arbitrary<Value>[]): Call => fc.tuple(...args.map((arg) => mostly(arg, alike, 25)));
const each = (names: string, args: Call) => Object.fromEntries(names.split(" ").map((name) => [name, args]));
const constant = fc.constant;

const directive = mostly(
  words("%v %v %s %d %q %f %.2f %.0f %.1f %5.2f %% %t %x %g %5v %-5s %03d %05s %08.3f %3q %o %b"),
  words("% %+d %#v %[1]v %T %e %c %U %.2s %w %p %X %5% %é %*d %.3d %z %5t"),
);
const format = joined(fc.oneof(directive, shortText), 4);

const regexAtom = mostly(
  words(String.raw`a a b c A 0 1 - / : . . \. \d \w \s \S \W \D [ab] [^a] [a-c0] [\w-.] [-a] [a-] [^\s/] \- \n _ ] }`),
  words(
    String.raw`^ $ \b \B \A \z é 😀 \pL [[:alpha:]] []a] [b-a] [a-\d] \1 ( ) [ { \Qa.\E (?i:a) \x41 (?=a) [^\D] \_`,
  ),
);
const quantifier = mostly(
  fc.constantFrom("", "", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}", "{0,}"),
  words("** {,2} {2,1} {0} {01} {1001} ++"),
  25,
);
const regexOf = (atom: fc.Arbitrary<string>) =>
  fc.array(joined(sequence(atom, quantifier), 3), { minLength: 1, maxLength: 2 }).map((parts) => parts.join("|"));
const groupOf = (atom: fc.Arbitrary<string>) => sequence(words("( ( (?:"), regexOf(atom), constant(")"));
const pattern = sequence(
  fc.constantFrom("", "", "", "^", "^", "(?i)", "(?s)", "(?m)^", "(?i)^"),
  regexOf(mostly(regexAtom, groupOf(mostly(regexAtom, groupOf(regexAtom), 6)), 3)),
  fc.constantFrom("", "", "$"),
);
const glob = joined(
  mostly(words("a a b . / : * * ** ? [ab] [!a] [a-c] {a,b} {a*,} $ ("), words(String.raw`{ } , [ ] \ \* [c-a] é [] !`)),
  4,
);

const jsonText = fc.oneof(
  anything.map((value) => renderJson(value)),
  alike.map((value) => renderJson(value, " ")),
  joined(words(String.raw`{ } [ ] , : "a" "\ud800" "\u00e9" "\x" 1 01 1.0 -0 1e2 - null tru`), 4),
  sequence(words('{} [1] 1 "a"'), shortText),
);
const quantity = sequence(
  mostly(fc.oneof(digits(4), sequence(digits(2), constant("."), digits(12))), words('. .5 -1 1e3 1e-2 "1" +2 x')),
  fc.constantFrom("", ..."m m k K M G Gi Mi mi MI Ki KB kb MiB gib T Pi E Ei e b B i ib x Mb".split(" ")),
);
const versionPart = mostly(words("0 1 2 10"), words("01 x 9223372036854775807 9223372036854775808"), 30);
const version = sequence(
  mostly(fc.constantFrom("", "v"), words("V vv =")),
  fc.array(versionPart, { minLength: 3, maxLength: 3 }).map((parts) => parts.join(".")),
  joined(words("-rc -1 -a.1 -a.b -0 -01 .2 .10 +b +001 - . +"), 2),
);
const ipv4 = fc
  .array(mostly(words("0 0 10 10 128 255"), words("256 01 x 1.1"), 50), { minLength: 4, maxLength: 4 })
  .map((bytes) => bytes.join("."));
const address = fc.oneof(
  ipv4,
  ipv4,
  words(":: ::1 2001:db8:: 2001:DB8::1 fe80::1%eth0 ::ffff:10.0.0.1 ::ffff:a00:1 1:2:3:4:5:6:7:8 1:2:3:4:5:6:7::"),
  joined(words("0 1: a: :: : fffe: 00000"), 8),
);
const network = sequence(address, mostly(words("/0 /1 /8 /8 /16 /24 /32"), words("/33 /64 /128 /129 /08 / /-1"), 3));
const nanoseconds = fc.oneof(
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((ns) => numberFromText(String(ns))),
  fc.integer({ min: 0, max: 20_000 }).map((day) => numberFromText(String(BigInt(day) * 86_400n * 10n ** 9n))),
  number,
);
const instant = mostly<Value>(nanoseconds, fc.tuple(nanoseconds, oneOf("UTC", "", "Asia/Tokyo", "Nowhere", 1)), 3);
const day = sequence(
  words("2024 2026 1969 1677 2262 0001"),
  words("-01 -02 -04 -12 -13"),
  words("-01 -28 -29 -31 -00"),
);
const timestamp = sequence(
  day,
  mostly(words("T00:00:00 T23:59:59 T10:30:00"), words("T24:00:00 T10:00:60 t10:00:00 T1:00:00")),
  mostly(fc.constantFrom("", ".5", ".123456789"), words(".1234567891 ,5 .")),
  mostly(words("Z +02:00 -09:30"), words("z +24:00 +25:00 +00:60 +0200")),
);
const duration = sequence(
  fc.constantFrom("", "", "-"),
  joined(sequence(digits(8), mostly(words("ns us ms s m h"), words("d w y .5h µs x"))), 3),
);
const path = fc.oneof(joined(words("a b c / / 0 1 ~1"), 4), arrayOf(oneOf("a", "b", "c", "0", "1", 0)));
const plainJson = alike.map((value) => JSON.parse(renderJson(value)));
const base64 = fc.oneof(
  text.map((plain) => Buffer.from(plain).toString("base64")),
  joined(words("YQ YWI YWJj = == - _ + / \n A"), 4),
);
const node = mostly<Value>(key, respelled, 2);
const strings = mostly<Value>(collectionOf(shortText), shortText, 2);

/** Arguments for every built-in that is written in TypeScript or runs natively in Wasm. */
export const calls: Record<string, Call> = {
  sprintf: call(format, fc.array(fc.oneof(scalar, number, anything), { maxLength: 3 })),
  ...each("plus mul div", call(number, number)),
  minus: fc.oneof(call(number, number), call(number, number), call(setOfMany(alike), setOfMany(alike))),
  rem: call(mostly(integer, number), mostly(integer, number)),
  ...each("abs round ceil floor", call(number)),
  ...each("sum product", call(collectionOf(mostly(number, alike, 30)))),
  to_number: call(
    fc.oneof(
      scalar,
      joined(words("0 1 7 00 . - + e E 999 x _ Inf nan m"), 4),
      number.map((value) => renderJson(value)),
    ),
  ),
  format_int: call(number, oneOf(2, 8, 10, 10, 16, 3)),
  "numbers.range": call(smallInteger, mostly(smallInteger, words("2.0 1.5 1e1").map(numberFromText))),
  "numbers.range_step": call(smallInteger, smallInteger, smallInteger),
  ...each("bits.or bits.and bits.xor", call(mostly(integer, number), integer)),
  "bits.negate": call(mostly(integer, number)),
  ...each("bits.lsh bits.rsh", call(integer, fc.integer({ min: -1, max: 70 }))),

  ...each("regex.match re_match regex.split", call(pattern, text)),
  "regex.is_valid": call(pattern),
  ...each("regex.find_n regex.find_all_string_submatch_n", call(pattern, text, oneOf(-1, -1, -2, 0, 1, 2))),
  "regex.replace": call(text, pattern, joined(words(`x - $1 $2 $0 \${1} $$ $1x $ $& $01`), 2)),
  "regex.template_match": call(
    joined(words("a b . : {.*} {[ab]+} {a|b} {(} { }"), 3),
    text,
    oneOf("{"),
    oneOf("}", "}", "{"),
  ),
  "glob.match": call(
    glob,
    oneOf([], null, ["/"], [":", "."], ["ab"], ["😀"], ["-", "]"]),
    mostly(joined(words("a b . / :"), 4), text),
  ),
  "glob.quote_meta": call(glob),

  replace: call(text, shortText, shortText),
  "internal.template_string": fc.tuple(arrayOf(fc.oneof(scalar, fc.array(anything, { maxLength: 1 }).map(setOf)))),
  "strings.replace_n": call(objectFrom(shortText, mostly<Value>(shortText, alike)), text),
  ...each(
    "strings.any_prefix_match strings.any_suffix_match",
    call(mostly<Value>(text, collectionOf(text), 2), strings),
  ),
  ...each("contains startswith endswith indexof indexof_n strings.count split", call(text, shortText)),
  ...each("trim trim_left trim_right trim_prefix trim_suffix", call(text, shortText)),
  ...each("lower upper trim_space strings.reverse base64.encode base64url.encode base64url.encode_no_pad", call(text)),
  ...each("base64.decode base64url.decode base64.is_valid", call(base64)),
  substring: call(text, mostly<Value>(smallInteger, number), mostly<Value>(smallInteger, number)),
  concat: call(shortText, collectionOf(mostly<Value>(text, alike, 30))),

  "json.marshal": call(anything),
  ...each("json.unmarshal json.is_valid", call(jsonText)),
  ...each("json.filter json.remove", call(fc.oneof(object, objectFrom(words("a b"), plainJson)), collectionOf(path))),
  ...each("units.parse units.parse_bytes", call(quantity)),
  "semver.compare": call(version, version),
  "semver.is_valid": call(version),
  ...each("net.cidr_contains net.cidr_overlap", call(network, fc.oneof(network, address))),
  "net.cidr_intersects": call(network, network),
  "net.cidr_is_valid": call(network),

  ...each("time.date time.clock time.weekday", call(instant)),
  "time.diff": call(instant, instant),
  "time.add_date": call(instant, smallInteger, fc.integer({ min: -30, max: 30 }), fc.integer({ min: -400, max: 400 })),
  "time.parse_rfc3339_ns": call(mostly(timestamp, day)),
  "time.parse_ns": fc.oneof(
    call(oneOf("RFC3339", "2006-01-02T15:04:05Z07:00"), timestamp),
    call(oneOf("2006-01-02"), day),
  ),
  "time.parse_duration_ns": call(duration),
  trace: call(text),

  ...each("count type_name is_number is_string is_boolean is_array is_set is_object is_null", call(anything)),
  ...each("max min sort", call(collectionOf(mostly(anything, respelled, 1)))),
  ...each("all any", call(collectionOf(oneOf(true, true, false, 1)))),
  ...each("equal neq lt lte gt gte", fc.oneof(call(alike, alike), call(number, number), call(text, text))),
  ...each("and or set_diff", call(setOfMany(alike), setOfMany(alike))),
  ...each("intersection union", call(setOfMany(setOfMany(mostly(respelled, smallInteger, 3))))),
  "internal.member_2": fc.oneof(call(alike, alike), call(number, collectionOf(number))),
  "internal.member_3": call(alike, alike, alike),
  "array.concat": call(arrayOf(alike), arrayOf(alike)),
  ...each("array.flatten array.reverse", call(arrayOf(alike))),
  "array.slice": fc.tuple(
    mostly(arrayOf(alike), alike),
    mostly<Value>(smallInteger, number),
    mostly<Value>(smallInteger, oneOf(numberFromText("2.0"), 2 ** 40, 1.5, "a", null)),
  ),
  "object.get": call(object, fc.oneof(key, path, alike), alike),
  "object.keys": call(object),
  ...each(
    "object.filter object.remove",
    call(object, fc.oneof(collectionOf(mostly<Value>(key, respelled, 2)), object)),
  ),
  "object.union": call(object, object),
  "object.union_n": call(arrayOf(mostly(objectFrom(words("a b"), alike), alike, 30))),
  "object.subset": fc.oneof(call(object, object), call(collectionOf(alike), collectionOf(alike))),
  "graph.reachable": call(objectFrom(node, mostly(collectionOf(node), alike)), collectionOf(node)),
};
