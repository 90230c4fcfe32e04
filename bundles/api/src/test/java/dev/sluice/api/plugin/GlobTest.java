package dev.sluice.api.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlobTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "*.pdf a/b/Report.PDF true",
        "*.pdf a.pdf.txt false",
        "*.{pdf,txt} a.txt true",
        "docs/*.pdf docs/a.pdf true",
        "docs/*.pdf docs/x/a.pdf false",
        "docs/*.pdf x/docs/a.pdf false",
        "docs/**/*.pdf docs/a.pdf true",
        "docs/**.pdf docs/x/a.pdf true",
        ".git a/.git/config true",
        ".git a.git/config false",
        "tmp/ x/tmp/a true",
        "a?[0-9][!x] ab7y true",
        "a?[0-9][!x] ab7x false",
        "mü😀* mu\u0308😀.txt true",
        "*a*a*a*a*a*a*a*a*a*a*a*a*b aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa false"
      })
  void matchesAsPeopleExpect(String glob, String path, boolean matches) {
    assertThat(new Glob(glob).matches(path)).isEqualTo(matches);
  }

  @Test
  void alternativesAreBounded() {
    assertThatThrownBy(() -> new Glob("{a,b}".repeat(50))).hasMessageContaining("100 alternatives");
  }
}
