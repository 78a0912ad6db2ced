import { mergeOptions } from "../model/option.js";
import { deployedAzure } from "./azure/source.js";
import { cluster } from "./cluster/source.js";
import type { DocumentSource } from "./source.js";

const ENTRIES = [cluster, deployedAzure];

export const SOURCES: readonly DocumentSource[] = ENTRIES;

export const DOCUMENT_SOURCE_OPTIONS = mergeOptions(ENTRIES.map(({ options }) => options));
