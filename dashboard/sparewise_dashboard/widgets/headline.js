// The browser's half of headline.py. It follows views/scripts/slider.js.

export function render({ model }) {
  const holder = document.createElement("div")
  let step = null, markup = null, isOverwritten = false

  function show() {
    const isBehind = Boolean(step) && step.value !== JSON.parse(model.answered)[step.name]
    if (isBehind && step.isAnswered) return // the plot has the answer, and this will in a moment
    if (markup !== model.object || (isOverwritten && !isBehind)) holder.innerHTML = markup = model.object
    const sentence = holder.querySelector(".headline .sentence"), badge = holder.querySelector(".headline .badge")
    isOverwritten = isBehind && Boolean(sentence && badge)
    holder.classList.toggle("ahead", isOverwritten)
    if (!isOverwritten) return
    sentence.innerHTML = step.said
    ;[badge.className, badge.textContent] = step.sure ? ["badge good", "✓ Proven optimal"] : ["badge warn", "Provisional"]
  }

  model.on(["object", "answered"], () => queueMicrotask(show))
  model.on("remove", listen(`${model.channel}-step`, (news) => ((step = news), show())))
  show()
  return holder
}
