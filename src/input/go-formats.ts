import { isObject, type Json } from "../model/value.js";
import { parseInGo } from "./go-parser.js";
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
export const parseNginx = unlocated("nginx", "nginx configuration");
export const parseGroovy = unlocated("groovy", "Groovy");

function locatedByName(format: string, label: string): Parser {
  return (source) => {
    const value = parseInGo(format, label, source);
    return { value, blank: isEmpty(value), offsetOf: nameLocator(source.text, value, format) };
  };
}

function unlocated(format: string, label: string): Parser {
  return (source) => ({ value: parseInGo(format, label, source), offsetOf: () => 0 });
}

function isEmpty(value: Json): boolean {
  return value === "" || (isObject(value) && Object.keys(value).length === 0);
}
