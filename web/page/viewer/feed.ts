/** Keeps a view of the recording up to date. Until a new one arrives, the last is drawn in its new place. */
import { useSignal, useSignalEffect, type Signal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { View, ViewRequest } from "../../engine/types.js";
import type { Subject } from "../../worker/protocol.js";
import { complain } from "../state/messages.js";
import { latestOnly } from "../workers/latest.js";
import { viewer } from "../workers/workers.js";

export type Wanted = ViewRequest & { subject: Subject };
export type Fed = View & Pick<ViewRequest, "channels">;

export function useFeed(wanted: () => Wanted | null): Signal<Fed | null> {
  const view = useSignal<Fed | null>(null);
  const retries = useSignal(0);
  const ask = useMemo(
    () =>
      latestOnly(async (request: Wanted) => {
        try {
          view.value = { ...(await viewer.call("view", request)), channels: request.channels };
          if (!view.value.complete) retries.value += 1;
        } catch (thrown) {
          complain(thrown);
        }
      }),
    [],
  );
  useSignalEffect(() => {
    const request = retries.value >= 0 && wanted();
    if (request) ask(request);
  });
  return view;
}
