// Who is signed in.
import { TOKEN_KEY, call, news, setToken, token } from "./api.js";

/** @type {{token: string, user: Promise<string | null>, answer?: string | null} | undefined} */
let known;
news.addEventListener("unauthenticated", () => (known = undefined));

/**
 * Asks the server whose token this is. Rejects with a `Refusal` if it is nobody's.
 * @param {string} candidate
 * @returns {Promise<string | null>} null on a server without tokens
 */
async function userOf(candidate) {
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
    asked.answer = await asked.user;
    return asked.answer;
  } catch (error) {
    // The next caller asks again, since the server may only have been out of reach.
    if (known === asked) known = undefined;
    throw error;
  }
}

/**
 * Whether the user may cancel or delete the job. It is false until `currentUser` has answered.
 * @param {Job} job
 */
export const mayChange = (job) => known?.answer === null || known?.answer === job.owner;

function announceToken() {
  news.dispatchEvent(new Event("token"));
}

/**
 * Keeps the token only if the server takes it.
 * @param {string} candidate
 */
export async function signIn(candidate) {
  const user = await userOf(candidate);
  setToken(candidate);
  known = { token: candidate, user: Promise.resolve(user), answer: user };
  announceToken();
}

export function signOut() {
  setToken("");
  announceToken();
}

// All tabs share the token.
addEventListener("storage", ({ key }) => key === TOKEN_KEY && announceToken());
