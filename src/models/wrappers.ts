// Libraries that hand out arrays and maps which are not plain: they watch each store, copy what is stored, or are frozen.
import { isOfPackage } from "./list-model.js";

const packages = [
  "@automerge",
  "@builder.io/qwik",
  "@ember",
  "@glimmer",
  "@legendapp/state",
  "@mikro-orm",
  "@nestjs/mongoose",
  "@nuxt",
  "@polymer",
  "@reduxjs/toolkit",
  "@syncedstore",
  "@typegoose",
  "@vue",
  "@vueuse",
  "alpinejs",
  "aurelia",
  "automerge",
  "deepsignal",
  "ember",
  "immer",
  "knockout",
  "mobx",
  "mongoose",
  "mutative",
  "nuxt",
  "observable-slim",
  "on-change",
  "petite-vue",
  "pinia",
  "quasar",
  "ractive",
  "realm",
  "rivets",
  "solid-js",
  "svelte",
  "use-immer",
  "valtio",
  "vue",
  "vuex",
  "yjs",
];

export const isWrappingPackage = (specifier: string): boolean =>
  packages.some((name) => isOfPackage(specifier, name));

/** The same libraries, and the language's own ways, where a script has them as globals. */
export const wrappingGlobals = [
  "$state",
  "Alpine",
  "Automerge",
  "Ember",
  "Polymer",
  "Proxy",
  "Vue",
  "defineComponent",
  "ko",
  "makeAutoObservable",
  "makeObservable",
  "mobx",
  "observable",
  "reactive",
];

/** The members of `Object` after which a store throws. */
export const freezingMethods = ["freeze", "seal", "preventExtensions"];

/** The kinds of file whose arrays a framework watches. */
export const watchedComponents = ["vue", "svelte"];

/** The options of a Vue component, which needs no import. */
export const componentOptions = ["watch", "computed", "methods"];

/** Libraries whose `reduce` keeps its initial value, and starts from it again for each subscriber. */
export const streamPackages = ["rx", "rxjs", "most", "baconjs", "kefir", "xstream", "zen-observable"];
