package dev.sluice.step.basic.internal;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * The instructions that RE2/J has compiled a pattern to, as far as ASCII goes. Building on them,
 * and not on a second parser, keeps the syntax and the results RE2/J's own. It does not publish
 * them, so they are read by reflection from the copy inside this bundle.
 */
record RegexProgram(List<Instruction> instructions, int start) {
  // The conditions of an assertion, by RE2/J's numbers.
  static final int AT_START = 0x01 | 0x04;
  static final int AT_END = 0x02 | 0x08;
  static final int WORD_EDGE = 0x10;
  static final int NO_WORD_EDGE = 0x20;

  private static final int MAX_INSTRUCTIONS = 1000;

  enum Kind {
    FORK,
    SKIP,
    ASSERT,
    CHARACTER,
    MATCH,
    FAIL
  }

  /**
   * One instruction.
   *
   * @param argument the other way of a fork, or the conditions of an assertion
   * @param accepted the ASCII characters that it takes
   * @param literal whether it takes one of those and nothing else at all
   */
  record Instruction(Kind kind, int next, int argument, BitSet accepted, boolean literal) {}

  /** Nothing if the program is too long to be worth it. */
  static Optional<RegexProgram> of(com.google.re2j.Pattern pattern) {
    try {
      Object program = read(read(pattern, "re2"), "prog");
      int size = (int) read(program, "instSize");
      if (size > MAX_INSTRUCTIONS) {
        return Optional.empty();
      }
      var instructions = new ArrayList<Instruction>();
      for (Object compiled : Arrays.copyOf((Object[]) read(program, "inst"), size)) {
        instructions.add(instruction(compiled));
      }
      return Optional.of(new RegexProgram(instructions, (int) read(program, "start")));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this version of RE2/J has other internals", e);
    }
  }

  /** The longest run of ASCII that every match contains, which may be empty. */
  String requiredText() {
    String longest = "";
    for (int at = 0; at < instructions.size(); at++) {
      String text = textFrom(at);
      if (text.length() > longest.length() && !matchesWithout(at)) {
        longest = text;
      }
    }
    return longest;
  }

  private String textFrom(int first) {
    var text = new StringBuilder();
    Instruction next = instructions.get(first);
    for (int steps = 0;
        steps < instructions.size() && (next.literal() || next.kind() == Kind.SKIP);
        steps++) {
      if (next.literal()) {
        text.append((char) next.accepted().nextSetBit(0));
      }
      next = instructions.get(next.next());
    }
    return text.toString();
  }

  private boolean matchesWithout(int avoided) {
    var visited = new BitSet();
    visited.set(avoided);
    var open = new ArrayDeque<>(List.of(start));
    while (!open.isEmpty()) {
      int at = open.pop();
      Instruction instruction = instructions.get(at);
      if (visited.get(at)) {
        continue;
      }
      visited.set(at);
      switch (instruction.kind()) {
        case MATCH -> {
          return true;
        }
        case FORK -> open.addAll(List.of(instruction.next(), instruction.argument()));
        case SKIP, ASSERT, CHARACTER -> open.add(instruction.next());
        case FAIL -> {}
      }
    }
    return false;
  }

  private static Instruction instruction(Object compiled) throws ReflectiveOperationException {
    int op = (int) read(compiled, "op");
    Kind kind =
        switch (op) {
          case 1, 2 -> Kind.FORK;
          case 3, 7 -> Kind.SKIP;
          case 4 -> Kind.ASSERT;
          case 5 -> Kind.FAIL;
          case 6 -> Kind.MATCH;
          default -> Kind.CHARACTER;
        };
    var accepted = new BitSet();
    if (kind == Kind.CHARACTER) {
      Method takes = compiled.getClass().getDeclaredMethod("matchRune", int.class);
      takes.setAccessible(true);
      for (int character = 0; character < 0x80; character++) {
        accepted.set(character, (boolean) takes.invoke(compiled, character));
      }
    }
    boolean single = op == 9;
    return new Instruction(
        kind,
        (int) read(compiled, "out"),
        (int) read(compiled, "arg"),
        accepted,
        single && !accepted.isEmpty());
  }

  private static Object read(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
