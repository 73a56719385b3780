// Prettier's layouts of earlier runs. Without them it would take most of a run whose results are all cached.
import type { Edit } from "../../rewrite/edit.js";
import { buildDigest } from "../../workspace/own-package.js";
import { Shelf } from "../../workspace/shelf.js";
import { digestOf } from "../../workspace/write.js";

export class Layouts {
  private readonly shelf: Shelf;
  private readonly stored = new Map<string, { name: string; edits: Edit[] }>();
  private readonly added = new Map<string, Edit[]>();

  constructor(top: string) {
    this.shelf = new Shelf(digestOf(`layouts ${buildDigest()} ${top}`));
    for (const name of this.shelf.names)
      for (const [key, edits] of this.shelf.read(name)(0) as [string, Edit[]][])
        this.stored.set(key, { name, edits });
  }

  /** `inputs` must be all that the layout depends on. One that cannot be made is tried again in the next run. */
  recall(inputs: unknown[], make: () => Edit[] | undefined): Edit[] | undefined {
    const key = digestOf(JSON.stringify(inputs));
    const known = this.stored.get(key);
    if (known) this.shelf.keep(known.name);
    const edits = known?.edits ?? make();
    if (edits && !known) this.added.set(key, edits);
    return edits;
  }

  save(): void {
    if (this.added.size > 0) this.shelf.add([JSON.stringify([...this.added])]);
  }
}
