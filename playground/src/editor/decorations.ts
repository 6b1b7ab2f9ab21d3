// Decorations that are worked out elsewhere, and follow the text until newer ones come.

import { StateEffect, StateField, type Extension, type StateEffectType } from "@codemirror/state";
import { Decoration, EditorView, type DecorationSet } from "@codemirror/view";

export interface Layer {
  extension: Extension;
  set: StateEffectType<DecorationSet>;
}

export function layer(): Layer {
  const set = StateEffect.define<DecorationSet>();
  const extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(decorations, { changes, effects }) {
      for (const effect of effects) if (effect.is(set)) return effect.value;
      return decorations.map(changes);
    },
    provide: (field) => EditorView.decorations.from(field),
  });
  return { extension, set };
}
