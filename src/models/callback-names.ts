export const callbackName =
  /^[_#]?(?:fn|func|cb|callback|listener|handler|on[A-Z]\w*|on(?:close|load|error|end|done|complete|finish|abort))$|[a-z](?:Callback|Handler|Listener|Fn)$/;

/** A question, a chore or the settling of a promise: no occasion to unsubscribe. */
export const notAnEvent =
  /\)$|^(?:(?:is|has|get|set|can|should|to|add|remove|insert|append|replace)(?:[A-Z]|$)|test$|match|equals$|includes$|bind$|push$|indexOf$|forEach$|startsWith$|resolve$|reject$)/;

export const tearingDown = /^(?:unsubscribe|dispose|destroy|disconnect|close|cancel|stop)$/;

export const emitting = /^(?:emit|trigger|fire|dispatchEvent)$/;

export const unsubscribing =
  /^[_#$]?(?:off|un[a-z])|remove|delete|detach|cancel|clear|stop|close|disconnect|dispose|destroy|drop|kill/i;

// The usual names of the members of emitters and their subscribers, whose code is out of sight.

export const SUBSCRIBING = ["on", "once", "addListener", "addEventListener"];

/** What frameworks call once, when an element goes. */
export const lifecycleHook =
  /^(?:disconnectedCallback|componentWillUnmount|ngOnDestroy|\$onDestroy|before(?:Destroy|Unmount)|destroyed|unmounted|detached)$/;

/** The members by which a tree's visitor is known. Each is called once for each node. */
export const visitorHook = /^(?:enter|exit)$/;
