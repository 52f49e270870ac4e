// The browser's half of policy_view.py. It follows plot.js, slider.js and standby.js of views/scripts.

export function render({ model }) {
  const holder = document.createElement("div"), error = Object.assign(document.createElement("div"), { className: "error" })
  const held = {}, moved = {}, chosen = {} // what the server said, where the sliders were put, and which buttons are down
  const view = standbyView(holder, {
    onPoint: (value) => model.send_msg({ name: "remaining", value }),
    onChoose(name, value) {
      model.send_msg({ name, value })
      chosen[name] = value
      show()
    },
  })

  // A slider's own position holds until it is withdrawn, so no late answer can undo a move.
  function show() {
    const { status, series, close } = held
    const wanted = moved.n == null ? status.n : moved.n > status.most ? null : moved.n
    const other = wanted == status.n ? null : policyFor(series, wanted), policy = other ?? held.policy
    const left = policy && Math.min(moved.left ?? status.left, policy.horizon)
    const isAnswered = !other && Math.abs(left - status.left) <= 1e-11 * left
    view.show({
      ...chosen, policy, series, left,
      n: other ? wanted : status.n,
      exact: isAnswered && status.exact,
      close: other ? null : close,
      excuse: status.excuse,
      // The server's wait for an n does not age its policy, if that is here already.
      verdict: other && status.same ? "" : status.verdict || (other || wanted == status.n ? "" : "Solving…"),
    })
    if (error.textContent != status.error) error.textContent = status.error
    if (!status.error) error.remove()
    else if (!error.isConnected) view.lead.firstElementChild.append(error)
  }

  function read(name) {
    const [before, now] = [held[name], (held[name] = JSON.parse(model[name]))]
    if (name != "status") return
    for (const choice of ["reach", "costs"]) if (now[choice] != before?.[choice]) chosen[choice] = now[choice]
    if (now.n > now.most && now.n != before?.n) delete moved.n // the slider's last stop stands for such an n too
  }

  for (const name of ["status", "policy", "close", "series"]) {
    read(name)
    model.on(name, () => (read(name), queueMicrotask(show)))
  }
  model.on("remove", listen(held.status.channel, ({ name, position }) => ((moved[name] = position), show())))
  error.setAttribute("role", "alert")
  view.lead.append(model.get_child("controls"))
  show()
  return holder
}
