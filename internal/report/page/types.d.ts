// The shapes of report.Scene and report.Tiles, for the type check of the scripts.

type ScenePoint = [number, number];

interface Fact { label: string; text: string }
interface Sample { m: number; v: number | null }
interface Profile { title: string; unit: string; threshold: number; route: Sample[]; original: Sample[] }
interface SceneTower { at: ScenePoint; r: number; label?: string }
interface Tiles { url: string; credit: string }

interface SceneLayer {
  name: string;
  kind: "area" | "zone" | "line" | "gap" | "dot";
  color: string;
  size: number;
  dashed: boolean;
  fill: number;
  shapes: { name?: string; rings: ScenePoint[][] }[];
}

interface Scene {
  headline: string;
  good: boolean;
  unchecked: boolean;
  facts: Fact[];
  warnings: string[];
  notes: string[];
  legs: { head: string[]; rows: { cells: string[]; good: boolean }[] };
  record: Fact[];
  profile: Profile;
  flat: boolean;
  focus: ScenePoint[];
  towers: SceneTower[];
  layers: SceneLayer[];
  ends: { at: ScenePoint; label: string }[];
}
