import { declareOptions, mergeOptions } from "../model/option.js";
import { listOf } from "../model/option-types.js";
import { deployedAzure } from "./azure/source.js";
import { cluster } from "./cluster/source.js";
import { helm } from "./helm/source.js";
import { kustomize } from "./kustomize/source.js";
import type { FetchingSource, RenderingSource } from "./source.js";
import { terraformSource } from "./terraform/source.js";

const FETCHING = [cluster, deployedAzure];
/** A file belongs to the first of these that has a unit for it. */
const RENDERING = [terraformSource, helm, kustomize];

export const FETCHING_SOURCES: readonly FetchingSource[] = FETCHING;
export const RENDERING_SOURCES: readonly RenderingSource[] = RENDERING;

export const NO_RENDERING = "none";

export const FETCH_OPTIONS = mergeOptions(FETCHING.map(({ options }) => options));

const NAMES = RENDERING.map(({ name }) => name);

export const RENDER_OPTIONS = {
  ...declareOptions({
    render: {
      type: listOf([...NAMES, NO_RENDERING]),
      argument: "sources",
      help: `what to render for all rules: ${NAMES.join(", ")} or ${NO_RENDERING} (default: all, for the packs and YAML checks only)`,
      config: "top",
    },
  }),
  ...mergeOptions(RENDERING.map(({ options }) => options)),
};
