const SHORT = 12 // characters, which always fit

// Returns a function that cuts one of these texts where it parts from the others. Each piece is shortened at its own
// end, so names that begin alike still show the words in which they differ.
function cutter(texts) {
  const sorted = [...new Set(texts)].sort(), place = new Map(sorted.map((text, at) => [text, at]))
  const shared = sorted.map((text, at) => {
    let length = 0
    while (at && length < text.length && text[length] === sorted[at - 1][length]) length++
    return length
  })
  return (text) => {
    const cuts = new Set(), own = place.get(text)
    for (const [from, step] of [[own, -1], [own + 1, 1]]) {
      for (let at = from, least = Infinity; shared[at] > SHORT / 2; at += step) {
        if (shared[at] >= least) continue
        least = shared[at]
        const word = text.slice(0, least).search(/[^\s_/(-]*$/)
        cuts.add(least - word > SHORT / 2 ? least - 2 : word)
      }
    }
    const edges = [0, ...[...cuts].filter((at) => at > 3).sort((a, b) => a - b).slice(-3), text.length]
    const whole = edges.map((at) => at - /[\udc00-\udfff]/.test(text[at] ?? "")) // never inside a character
    return whole.slice(1).map((end, at) => text.slice(whole[at], end)).filter(Boolean)
  }
}
