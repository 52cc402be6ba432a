// Sends the draft as a job, at most once however often a lost reply makes the user try.
import { post } from "../api.js";
import { fingerprint } from "./draft.js";
import { randomId } from "./storage.js";
/** @import { Store } from "./storage.js" */

/**
 * The same request keeps the same key until a reply has come. After that, Run means another job.
 * @param {Store} store
 * @returns {Promise<Job>}
 */
export async function submit(store) {
  const { body, request } = store.draft;
  const attempt = store.read("attempt") ?? randomId();
  store.write("attempt", attempt);
  const key = `${attempt}-${fingerprint(JSON.stringify(request))}`;
  const job = await post("jobs", new Blob([body]), undefined, { "Idempotency-Key": key });
  store.write("attempt", null);
  return job;
}
