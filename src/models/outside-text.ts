// Where strings come from that can be any word, and what hands them on as words.
export const outsideText = {
  /** What prose, lines and query strings are cut at. Dots, slashes and colons mostly cut a program's own names. */
  separators: [" ", "\n", "\t", "&", "="],
  /** `app.get(path, (request) => request.query.tag)` */
  routes: ["get", "post", "put", "patch", "delete", "all", "use"],
  requestParts: ["query", "params", "body", "cookies"],
  /** Which key or button a user pressed. */
  eventParts: ["key", "code", "keyCode", "which", "button", "pointerId"],
  /** `url.searchParams.get("tag")` */
  getters: ["searchParams"],
  keepReceiver: [
    "toLowerCase",
    "toLocaleLowerCase",
    "trim",
    "replace",
    "replaceAll",
    "normalize",
    "filter",
    "slice",
    "sort",
    "concat",
  ],
  keepArgument: ["String", "decodeURIComponent", "decodeURI", "Array.from"],
};
