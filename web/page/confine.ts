/**
 * Closes the ways out of the page that a content security policy leaves open. Workers have none of them.
 * `docs/privacy.md` says what this can and cannot stop.
 */

/** Not yet in TypeScript's own declarations. */
interface NavigateEvent extends Event {
  navigationType: "push" | "replace" | "reload" | "traverse";
  destination: { url: string; sameDocument: boolean };
}

function staysHere({ navigationType, destination }: NavigateEvent): boolean {
  // Firefox does not always report a download as one. A blob stays on this computer, under the same policy.
  const savesFile = destination.url.startsWith("blob:");
  return savesFile || destination.sameDocument || navigationType === "reload" || navigationType === "traverse";
}

function withdraw(owner: object, name: string): void {
  Object.defineProperty(owner, name, { value: undefined, writable: false, configurable: false });
}

export function confine(): void {
  for (const name of ["RTCPeerConnection", "webkitRTCPeerConnection", "open"]) withdraw(window, name);
  // With three arguments, this opens a window too.
  withdraw(Document.prototype, "open");
  (window as { navigation?: EventTarget }).navigation?.addEventListener("navigate", (event) => {
    if (!staysHere(event as NavigateEvent)) event.preventDefault();
  });
  // A link to another window is no navigation of this one.
  for (const type of ["click", "auxclick"]) {
    addEventListener(type, stopOutwardLink, { capture: true });
  }
}

function stopOutwardLink(event: Event): void {
  const address = event.target instanceof Element && event.target.closest("a[href], area[href]")?.getAttribute("href");
  if (address && !/^(#|blob:)/.test(address)) event.preventDefault();
}
