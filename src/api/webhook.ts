// This is the entry point of dist/webhook.cjs, which is apart so that no other command loads the server.

export { PolicycheckError } from "../model/errors.js";
export { exportWebhook } from "./export-webhook.js";
export { serve } from "./serve.js";
