package dev.sluice.api.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A source or sink as a user names it: a path, {@code -}, or a URI. */
public final class Endpoint {
  /** Two letters at least, since {@code C:} starts a path. */
  private static final Pattern SCHEME = Pattern.compile("(?s)([A-Za-z][A-Za-z0-9+-]+):(.*)");

  private final String text;
  private final String scheme;
  private final @Nullable String authority;
  private final String path;
  private final Map<String, String> query;
  private final Path base;

  private Endpoint(
      String text,
      String scheme,
      @Nullable String authority,
      String path,
      Map<String, String> query,
      Path base) {
    this.text = text;
    this.scheme = scheme;
    this.authority = authority;
    this.path = path;
    this.query = query;
    this.base = base;
  }

  /** Reads an endpoint whose relative paths start from {@code base}. */
  public static Endpoint parse(String text, Path base) {
    if (text.isBlank()) {
      throw new ConfigurationException("an endpoint is empty; give a path, - or a URI");
    }
    Matcher uri = SCHEME.matcher(text);
    if (!uri.matches()) {
      return new Endpoint(text, "file", null, text, Map.of(), base);
    }
    String scheme = uri.group(1).toLowerCase(Locale.ROOT);
    // A web address may repeat a key, and its fragment is no part of its path or query.
    boolean web = scheme.equals("http") || scheme.equals("https");
    String[] halves = (web ? uri.group(2).split("#", 2)[0] : uri.group(2)).split("\\?", 2);
    Map<String, String> query = halves.length == 2 ? parseQuery(halves[1], web) : Map.of();
    if (!halves[0].startsWith("//")) {
      return new Endpoint(text, scheme, null, decode(halves[0]), query, base);
    }
    String[] rest = halves[0].substring(2).split("/", 2);
    return new Endpoint(
        text, scheme, rest[0], rest.length == 2 ? "/" + decode(rest[1]) : "", query, base);
  }

  /** What was parsed, with any secrets. A {@link #child} keeps its parent's. */
  public String text() {
    return text;
  }

  /** In lower case; {@code file} for a path and for {@code -}. */
  public String scheme() {
    return scheme;
  }

  /** What follows {@code //}. Absent in {@code SCHEME:NAME}, which means this gateway's service. */
  public Optional<String> authority() {
    return Optional.ofNullable(authority);
  }

  /** What follows the authority with its leading slash, or else the NAME or the plain path. */
  public String path() {
    return path;
  }

  public Map<String, String> query() {
    return query;
  }

  /** The folder that relative paths start from. */
  public Path base() {
    return base;
  }

  /** What has this name within the folder or bucket that this endpoint names. */
  public Endpoint child(String name) {
    return new Endpoint(
        text, scheme, authority, path + (path.endsWith("/") ? "" : "/") + name, query, base);
  }

  /** Without query and user, which may hold secrets. */
  @Override
  public String toString() {
    if (authority != null) {
      return scheme + "://" + authority.substring(authority.lastIndexOf('@') + 1) + path;
    }
    return scheme.equals("file") ? path : scheme + ":" + path;
  }

  private static Map<String, String> parseQuery(String text, boolean mayRepeat) {
    var query = new LinkedHashMap<String, String>();
    for (String pair : text.split("&", -1)) {
      String[] halves = pair.split("=", 2);
      String key = decode(halves[0]);
      if (!pair.isEmpty()
          && query.put(key, halves.length == 2 ? decode(halves[1]) : "true") != null
          && !mayRepeat) {
        throw new ConfigurationException(key + " is given twice", key);
      }
    }
    return Collections.unmodifiableMap(query);
  }

  private static String decode(String text) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException("a URI has a stray %; write it as %25");
    }
  }
}
