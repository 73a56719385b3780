// Angular's `FormArray`.
import type { ListModel } from "../list-model.js";

export const angular: readonly ListModel[] = [
  {
    packages: ["@angular/forms"],
    types: ["FormArray", "UntypedFormArray"],
    array: "controls",
    removeAt: ["removeAt"],
    append: ["push"],
  },
];
