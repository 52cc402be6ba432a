// Who is signed in.
import { call, news, token } from "./api.js";

/** @type {{token: string, user: Promise<string | null>} | undefined} */
let known;
news.addEventListener("unauthenticated", () => (known = undefined));

/**
 * Asks the server whose token this is. Rejects with a `Refusal` if it is nobody's.
 * @param {string} candidate
 * @returns {Promise<string | null>} null on a server without tokens
 */
export async function userOf(candidate) {
  const reply = await call("me", {}, candidate);
  return (await reply.json()).user;
}

/**
 * The user of the kept token. Rejects with a `Refusal` when nobody is signed in.
 * @returns {Promise<string | null>} null on a server without tokens
 */
export async function currentUser() {
  if (known?.token !== token()) known = { token: token(), user: userOf(token()) };
  const asked = known;
  try {
    return await asked.user;
  } catch (error) {
    // The next caller asks again, since the server may only have been out of reach.
    if (known === asked) known = undefined;
    throw error;
  }
}
