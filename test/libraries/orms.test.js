import mongoose from "mongoose";
import { expect, test } from "vitest";
import { orms } from "../../src/models/orms.js";

test("the row of Mongoose names methods that a model has", () => {
  const { find, create } = orms.find(({ name }) => name === "Mongoose");
  const model = mongoose.model("Row", new mongoose.Schema({}));
  for (const name of [...find, ...create, "findOneAndUpdate"])
    expect(model[name], name).toBeTypeOf("function");
});
