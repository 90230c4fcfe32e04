package dev.sluice.step.basic.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tells whether a line of ASCII has a match, with one table lookup a byte. Immutable. */
final class AsciiAutomaton {
  enum Verdict {
    MATCH,
    NO_MATCH,
    NOT_ASCII
  }

  private static final int MAX_STATES = 1024;
  private static final int COLUMNS = 256;
  private static final int MATCHED = -1;
  private static final int BEYOND_ASCII = -2;
  private static final int END = -1;

  /** What the character before a state was, as far as assertions care. */
  private enum Before {
    NOTHING,
    WORD,
    OTHER
  }

  /** The instructions that matches under way have reached. */
  private record State(BitSet threads, Before before) {}

  /** For each state a row, which holds for each byte the start of the next row. */
  private final int[] table;

  private final BitSet matchesAtEnd;

  private AsciiAutomaton(int[] table, BitSet matchesAtEnd) {
    this.table = table;
    this.matchesAtEnd = matchesAtEnd;
  }

  /** Builds it by the subset construction. Nothing if that takes too many states. */
  static Optional<AsciiAutomaton> of(RegexProgram program) {
    var states = new ArrayList<>(List.of(new State(new BitSet(), Before.NOTHING)));
    var numbers = new HashMap<>(Map.of(states.get(0), 0));
    var rows = new ArrayList<int[]>();
    var matchesAtEnd = new BitSet();
    Collection<List<Integer>> classes = classes(program);
    while (rows.size() < states.size() && states.size() <= MAX_STATES) {
      State state = states.get(rows.size());
      matchesAtEnd.set(rows.size(), step(program, state, END).isEmpty());
      var row = new int[COLUMNS];
      Arrays.fill(row, BEYOND_ASCII);
      for (List<Integer> alike : classes) {
        int target =
            step(program, state, alike.get(0))
                .map(
                    next ->
                        COLUMNS
                            * numbers.computeIfAbsent(
                                next,
                                fresh -> {
                                  states.add(fresh);
                                  return states.size() - 1;
                                }))
                .orElse(MATCHED);
        alike.forEach(character -> row[character] = target);
      }
      rows.add(row);
    }
    return states.size() > MAX_STATES
        ? Optional.empty()
        : Optional.of(
            new AsciiAutomaton(rows.stream().flatMapToInt(Arrays::stream).toArray(), matchesAtEnd));
  }

  Verdict test(byte[] bytes, int from, int to) {
    int[] rows = table;
    int row = 0;
    for (int at = from; at < to; at++) {
      row = rows[row + (bytes[at] & 0xFF)];
      if (row < 0) {
        return row == MATCHED ? Verdict.MATCH : Verdict.NOT_ASCII;
      }
    }
    return matchesAtEnd.get(row / COLUMNS) ? Verdict.MATCH : Verdict.NO_MATCH;
  }

  /** The characters, in groups that no instruction tells apart. */
  private static Collection<List<Integer>> classes(RegexProgram program) {
    var classes = new LinkedHashMap<BitSet, List<Integer>>();
    int size = program.instructions().size();
    for (int character = 0; character < 0x80; character++) {
      var takers = new BitSet();
      for (int at = 0; at < size; at++) {
        takers.set(at, program.instructions().get(at).accepted().get(character));
      }
      takers.set(size, isWord(character));
      classes.computeIfAbsent(takers, unused -> new ArrayList<>()).add(character);
    }
    return classes.values();
  }

  /** The state after a character, or nothing if a match ends before it. */
  private static Optional<State> step(RegexProgram program, State state, int character) {
    int conditions =
        (state.before() == Before.NOTHING ? RegexProgram.AT_START : 0)
            | (character == END ? RegexProgram.AT_END : 0)
            | ((state.before() == Before.WORD) == isWord(character)
                ? RegexProgram.NO_WORD_EDGE
                : RegexProgram.WORD_EDGE);
    var open = new ArrayDeque<>(List.of(program.start()));
    state.threads().stream().forEach(open::add);
    var visited = new BitSet();
    var threads = new BitSet();
    while (!open.isEmpty()) {
      int at = open.pop();
      if (visited.get(at)) {
        continue;
      }
      visited.set(at);
      RegexProgram.Instruction next = program.instructions().get(at);
      switch (next.kind()) {
        case MATCH -> {
          return Optional.empty();
        }
        case FORK -> open.addAll(List.of(next.next(), next.argument()));
        case SKIP -> open.add(next.next());
        case ASSERT -> {
          if ((next.argument() & ~conditions) == 0) {
            open.add(next.next());
          }
        }
        case CHARACTER -> {
          if (character != END && next.accepted().get(character)) {
            threads.set(next.next());
          }
        }
        case FAIL -> {}
      }
    }
    return Optional.of(new State(threads, isWord(character) ? Before.WORD : Before.OTHER));
  }

  private static boolean isWord(int character) {
    return character == '_' || (character != END && Character.isLetterOrDigit(character));
  }
}
