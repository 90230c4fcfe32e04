package dev.sluice.api.stream;

/**
 * Input that was left out by rule, and not because anything failed. A job's summary counts these.
 *
 * @param kind what it is, as a noun that takes an s: {@code symbolic link}
 * @param name its origin, or nothing where it is only counted
 * @param count how many things of that kind the name stands for
 */
public record Omission(String kind, String name, long count) {
  public Omission(String kind, String name) {
    this(kind, name, 1);
  }
}
