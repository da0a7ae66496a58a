# Builds a page and a Markdown report of every model here, in out/.
PSDF ?= psdf

models := $(basename $(wildcard *.psdf))
reports := $(models:%=out/%.html) $(models:%=out/%.md)

.PHONY: all clean
all: $(reports)

out/%.html: %.psdf | out
	$(PSDF) analyze $< -o $@ --depfile $@.d

out/%.md: %.psdf | out
	$(PSDF) analyze $< -o $@ --depfile $@.d

out:
	mkdir -p $@

clean:
	rm -rf out

-include $(wildcard out/*.d)
