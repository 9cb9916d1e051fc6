/** One control in an effect's panel. */
export type EffectParameter = { readonly key: string; readonly label: string } & (
  | {
      readonly kind: 'number';
      /** With no unit and a step of 1, the number is a count, and must be whole. */
      readonly unit: string;
      readonly min: number;
      readonly max: number;
      readonly step: number;
      readonly default: number;
      /** The slider moves in ratios, as suits a frequency. */
      readonly logarithmic?: boolean;
    }
  | {
      readonly kind: 'choice';
      readonly choices: readonly { readonly label: string; readonly value: string }[];
      readonly default: string;
    }
  /** Text that the effect learns from a selection, such as a noise profile. Empty leaves the choice to the effect. */
  | {
      readonly kind: 'profile';
      /** A regular expression for the valid values, and the same in words for an error message. */
      readonly pattern: string;
      readonly expectation: string;
      readonly default: '';
    }
);

export type EffectSettings = Readonly<Record<string, number | string>>;

export interface EffectPreset {
  readonly label: string;
  /** Only those that differ from the defaults. */
  readonly settings: EffectSettings;
}

/** The names of the groups of effects, in the order of the menu. */
export const EFFECT_GROUPS = {
  level: 'Level',
  fade: 'Fade',
  flip: 'Flip',
  clean: 'Clean Up',
  tone: 'Tone',
  dynamics: 'Dynamics',
  time: 'Time and Pitch',
};

export type EffectGroup = keyof typeof EFFECT_GROUPS;

/** All that the window needs to give an effect a menu item, a palette entry and a panel. */
export interface EffectDescription {
  readonly id: string;
  /** In title case and without an ellipsis, such as "Fade In". */
  readonly label: string;
  /** One sentence for the top of the panel. */
  readonly summary: string;
  readonly group: EffectGroup;
  /** With none, the effect applies at once. */
  readonly parameters: readonly EffectParameter[];
  /** Every effect with parameters has some. The panel adds one for the defaults. */
  readonly presets?: readonly EffectPreset[];
  /** False for an effect that changes the length, and so must take every channel. */
  readonly perChannel: boolean;
  /** The curve that the panel draws above the controls. The equaliser's takes the place of its controls. */
  readonly curve?: 'equaliser' | 'dynamics';
  /** The panel shows a gain-reduction meter. */
  readonly reducesGain?: boolean;
  /** The panel offers to play what the effect removes. */
  readonly removesNoise?: boolean;
  /** The settings `lowHz` and `highHz` follow the box in the spectrogram. */
  readonly takesBand?: boolean;
}
