import Preference from "preference";
import type { AtomicPreferences } from "../../storage/slots.js";

function takeShadow(this: unknown): void {
  native("xs_shadow_take").call(this);
}

function discardShadow(this: unknown): void {
  native("xs_shadow_discard").call(this);
}

/** Does nothing unless a shadow was taken and not discarded. */
function restoreShadow(this: unknown): void {
  native("xs_shadow_restore").call(this);
}

/** Undoes a change that a power cut interrupted, and returns `Preference` with transactions. */
export function openPreferences(): AtomicPreferences {
  restoreShadow();
  return {
    get: Preference.get,
    set: Preference.set,
    delete: Preference.delete,
    atomically(change: () => void): void {
      takeShadow();
      try {
        change();
        discardShadow();
      } finally {
        restoreShadow();
      }
    },
  };
}
