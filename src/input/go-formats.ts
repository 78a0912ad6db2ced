import { isEmpty, parseInGo } from "./go-parser.js";
import { hclLocator } from "./hcl/locate.js";
import { nameLocator } from "./name-locator.js";
import type { Parsed, Parser, Source } from "./source.js";

export function parseHcl(source: Source): Parsed {
  const value = parseInGo("hcl2", "HCL", source);
  return { value, blank: isEmpty(value), offsetOf: hclLocator(source.text) };
}

export const parseToml = locatedByName("toml", "TOML");
export const parseIni = locatedByName("ini", "INI");
export const parseXml = locatedByName("xml", "XML");
export const parseDotenv = locatedByName("dotenv", "dotenv");

function locatedByName(format: string, label: string): Parser {
  return (source) => {
    const value = parseInGo(format, label, source);
    return { value, blank: isEmpty(value), offsetOf: nameLocator(source.text, value, format) };
  };
}
