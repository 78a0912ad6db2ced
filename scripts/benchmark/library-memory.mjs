// Prints the process's resident memory as one loaded policy checks 100,000 values.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadPolicy, parse } from "../../dist/index.js";
import { manifests } from "./manifests.mjs";

const policy = await loadPolicy({ policy: [join(dirname(fileURLToPath(import.meta.url)), "policy", "kubernetes")] });
const values = manifests(1000).map((text) => parse(text));
const readings = [];
for (let i = 1; i <= 100_000; i++) {
  const value = values[i % values.length];
  policy.checkValue({ ...value, metadata: { ...value.metadata, name: `app-${i}`, annotations: { [`key-${i}`]: "" } } });
  if (i % 25_000 === 0)
    readings.push(`${Math.round(process.memoryUsage().rss / 2 ** 20)} MB after ${i.toLocaleString("en")}`);
}
console.log(`Library: ${readings.join(", ")} checks.`);
