import { parse } from "policycheck";
import { expect, test } from "vitest";
import { policycheck } from "../support/command.js";

test("every run has its own random numbers and time, though it starts from the build's snapshot", async () => {
  const query = '[uuid.rfc4122("a"), rand.intn("a", 1000000000000), time.clock([time.now_ns(), "Europe/Paris"])[1]]';
  const values = async () => JSON.parse((await policycheck(["eval", "-f", "raw", query])).stdout);
  const [first, second] = await Promise.all([values(), values()]);
  expect(first[0]).not.toBe(second[0]);
  expect(first[1]).not.toBe(second[1]);
  expect((new Date().getUTCMinutes() - first[2] + 60) % 60).toBeLessThan(5);
});

test.each([1, 100, 500, 2000])("a text of %i lines reaches Go and comes back whole", (count) => {
  const text = 'é 5\n"💾" \\\n'.repeat(count);
  expect(parse(`text = <<END\n${text}END\n`, { parser: "hcl2" })).toEqual({ text });
});

test("HCL's numbers keep their value", () => {
  const numbers = parse("a = [0, -0, 7, -7, 1e3, 1.50, 9223372036854775807, 9223372036854775808]", { parser: "hcl2" });
  expect(numbers).toEqual({ a: [0, -0, 7, -7, 1000, 1.5, 9223372036854775807n, 9223372036854775808n] });
});
