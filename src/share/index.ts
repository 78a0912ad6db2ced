// This folder is bundled apart, as dist/share.cjs, so that a run which moves no policies does not load it.
export { pullInto } from "./pull-into.js";
export { pullLocked } from "./pull-locked.js";
export { pushFiles } from "./registry/push.js";
