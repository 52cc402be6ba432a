// Says who is signed in, and asks for a token when one is needed.
import { isUnauthenticated, news } from "./api.js";
import { fill, h } from "./dom.js";
import { poll } from "./timing.js";
import { askForToken, closeTokenDialog } from "./token.js";
import { currentUser } from "./user.js";

/** The lists poll, so a dialog that came at every refusal could never be closed. */
let hasAsked = false;

/** Call when the user opens a page, which is a new reason to ask. */
export function askAgainIfRefused() {
  hasAsked = false;
}

news.addEventListener("unauthenticated", (event) => {
  const isChangeToJob = /** @type {CustomEvent<boolean>} */ (event).detail;
  if (isChangeToJob || !hasAsked) askForToken(true);
  hasAsked = true;
});
// Another tab may have signed in.
news.addEventListener("token", closeTokenDialog);

/** It is empty on a server without tokens. */
export function accountLine() {
  const element = h("p", { class: "account" });
  const showNobody = () => fill(element, "Not signed in");
  async function update() {
    try {
      const user = await currentUser();
      fill(element, user !== null && ["Signed in as ", h("b", { title: user }, user)]);
    } catch (error) {
      if (isUnauthenticated(error)) showNobody();
    }
  }
  news.addEventListener("unauthenticated", showNobody);
  news.addEventListener("token", update);
  poll(update);
  void update();
  return element;
}
