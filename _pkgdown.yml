destination: .build/site
template:
  bootstrap: 5

articles:
  - title: Articles
    navbar: ~
    contents:
      [mixchoice, reformulate, optimal, tasting, recipe, tastes, survey, cocktail, sweetener]

reference:
  - title: The package
    contents: [mixchoice-package, mixchoice_guide]
  - title: Describe the problem
    contents:
      [mixture_region, sample_region, to_pseudo, smooth_model, scheffe_model,
       moments_matrix, prior, prior_vague, prior_mixed, summary.mixchoice_prior]
  - title: Keep a study in one folder
    contents: [rehearse, mixture_study, write_report]
  - title: Find a design
    contents:
      [choice_design, mixture_design, next_round, criterion_i, design_rules,
       search_control, as_choice_design, mixchoice_design]
  - title: Judge it
    contents: [has_concept("judging designs"), has_concept("plots")]
  - title: Run the study
    contents: [has_concept("field work")]
  - title: Analyse it
    contents: [has_concept("analysis")]
  - title: Earlier work
    contents: [paper_example, opdesmixr]
