export { renderRego } from "./engine/render.js";
export { runQuery } from "./policy/query.js";
