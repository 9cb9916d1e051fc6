/** One control in an effect's dialog. */
export type EffectParameter =
  | {
      readonly kind: 'number';
      readonly key: string;
      readonly label: string;
      readonly unit: string;
      readonly min: number;
      readonly max: number;
      readonly step: number;
      readonly default: number;
      /** The slider moves in ratios, as suits a frequency. */
      readonly logarithmic?: boolean;
      readonly presets?: readonly { readonly label: string; readonly value: number }[];
    }
  | {
      readonly kind: 'choice';
      readonly key: string;
      readonly label: string;
      readonly choices: readonly { readonly label: string; readonly value: string }[];
      readonly default: string;
    };

export type EffectSettings = Readonly<Record<string, number | string>>;

/** All that the window needs to give an effect a menu item, a palette entry and a dialog. */
export interface EffectDescription {
  readonly id: string;
  /** In title case and without an ellipsis, such as "Fade In". */
  readonly label: string;
  /** One sentence for the top of the dialog. */
  readonly summary: string;
  /** Effects of one group stand together in the menu. */
  readonly group: string;
  /** With none, the effect applies at once. */
  readonly parameters: readonly EffectParameter[];
  /** False for an effect that changes the length, and so must take every channel. */
  readonly perChannel: boolean;
}
