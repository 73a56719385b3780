export function leave(guests, name) {
  guests.splice(guests.indexOf(name), 1);
}
