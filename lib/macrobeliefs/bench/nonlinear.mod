// A medium-scale economy in levels, with the frictions, shocks and observables of Smets and
// Wouters (2007). Utility is logarithmic, aggregators are CES, and quantities are detrended.
// Names that end in _f belong to the economy with flexible prices and wages.

@#define economies = ["", "_f"]
@#for s in economies
var lam@{s} c@{s} i@{s} q@{s} k@{s} ks@{s} u@{s} rk@{s} w@{s} l@{s} mc@{s} y@{s};
@#endfor
var r r_f pinf pstar p1 p2 dispersion wstar w1 w2 a b g mu ms mp mw;
var output_growth consumption_growth investment_growth wage_growth hours inflation interest_rate;
varexo eta_a eta_b eta_g eta_i eta_r eta_p eta_w;
parameters rho_a rho_b rho_g rho_i rho_r rho_p rho_w mu_p mu_w rho_ga varphi h xi_w sigma_l xi_p
    iota_w iota_p psi phi_p r_pi rho r_y r_dy pi_bar beta_bar l_bar gamma_bar alpha eps_p
    delta eps_w g_share beta gam pi_ss chi fixed;

delta = 0.025; eps_w = 6; g_share = 0.18;

model;
# rk_ss = gam/beta - 1 + delta;
@#for s in economies
# x@{s} = i@{s}/i@{s}(-1);
# x_next@{s} = i@{s}(+1)/i@{s};
# cost@{s} = varphi/2*(x@{s} - 1)^2;
# use@{s} = rk_ss*(u@{s} - 1 + psi/2*(u@{s} - 1)^2);
# use_next@{s} = rk_ss*(u@{s}(+1) - 1 + psi/2*(u@{s}(+1) - 1)^2);
# discount@{s} = beta/gam*exp(b/100)*lam@{s}(+1)/lam@{s};
lam@{s} = 1/(c@{s} - h/gam*c@{s}(-1));
q@{s} = discount@{s}*(rk@{s}(+1)*u@{s}(+1) - use_next@{s} + (1 - delta)*q@{s}(+1));
1 = q@{s}*exp(mu/100)*(1 - cost@{s} - varphi*(x@{s} - 1)*x@{s})
    + discount@{s}*q@{s}(+1)*exp(mu(+1)/100)*varphi*(x_next@{s} - 1)*x_next@{s}^2;
k@{s} = (1 - delta)/gam*k@{s}(-1) + exp(mu/100)*(1 - cost@{s})*i@{s};
ks@{s} = u@{s}*k@{s}(-1)/gam;
rk@{s} = rk_ss*(1 + psi*(u@{s} - 1));
ks@{s}/l@{s} = alpha/(1 - alpha)*w@{s}/rk@{s};
mc@{s} = (w@{s}/(1 - alpha))^(1 - alpha)*(rk@{s}/alpha)^alpha/exp(a/100);
y@{s}*(1 - g_share - g/100) = c@{s} + i@{s} + use@{s}*k@{s}(-1)/gam;
@#endfor

1 = discount_f*r_f;
y_f = exp(a/100)*ks_f^alpha*l_f^(1 - alpha) - fixed;
mc_f = (eps_p - 1)/eps_p;
lam_f*w_f = eps_w/(eps_w - 1)*chi*l_f^sigma_l;

1 = discount*r/pinf(+1);
y*dispersion = exp(a/100)*ks^alpha*l^(1 - alpha) - fixed;
# price = pinf(-1)^iota_p*pi_ss^(1 - iota_p)/pinf;
# price_next = pinf^iota_p*pi_ss^(1 - iota_p)/pinf(+1);
p1 = lam*y*mc*exp(mp/100) + beta*xi_p*price_next^(-eps_p)*p1(+1);
p2 = lam*y + beta*xi_p*price_next^(1 - eps_p)*p2(+1);
pstar = eps_p/(eps_p - 1)*p1/p2;
1 = xi_p*price^(1 - eps_p) + (1 - xi_p)*pstar^(1 - eps_p);
dispersion = xi_p*price^(-eps_p)*dispersion(-1) + (1 - xi_p)*pstar^(-eps_p);
# wage = pinf(-1)^iota_w*pi_ss^(1 - iota_w)/pinf*w(-1)/w;
# wage_next = pinf^iota_w*pi_ss^(1 - iota_w)/pinf(+1)*w/w(+1);
w1 = chi*exp(mw/10)*l^(1 + sigma_l) + beta*xi_w*wage_next^(-eps_w*(1 + sigma_l))*w1(+1);
w2 = lam*w*l + beta*xi_w*wage_next^(1 - eps_w)*w2(+1);
wstar^(1 + eps_w*sigma_l) = eps_w/(eps_w - 1)*w1/w2;
1 = xi_w*wage^(1 - eps_w) + (1 - xi_w)*wstar^(1 - eps_w);
# r_ss = pi_ss*gam/beta;
r/r_ss = (r(-1)/r_ss)^rho*((pinf/pi_ss)^r_pi*(y/y_f)^r_y)^(1 - rho)
    *(y/y_f*y_f(-1)/y(-1))^r_dy*exp(ms/100);

a = rho_a*a(-1) + eta_a;
b = rho_b*b(-1) + eta_b;
g = rho_g*g(-1) + eta_g + rho_ga*eta_a;
mu = rho_i*mu(-1) + eta_i;
ms = rho_r*ms(-1) + eta_r;
mp = rho_p*mp(-1) + eta_p - mu_p*eta_p(-1);
mw = rho_w*mw(-1) + eta_w - mu_w*eta_w(-1);

output_growth = 100*log(gam*y/y(-1));
consumption_growth = 100*log(gam*c/c(-1));
investment_growth = 100*log(gam*i/i(-1));
wage_growth = 100*log(gam*w/w(-1));
hours = l_bar + 100*log(l);
inflation = 100*log(pinf);
interest_rate = 100*log(r);
end;

steady_state_model;
beta = 1/(1 + beta_bar/100); gam = exp(gamma_bar/100); pi_ss = exp(pi_bar/100);
@#for s in economies
q@{s} = 1; u@{s} = 1; l@{s} = 1;
rk@{s} = gam/beta - 1 + delta;
mc@{s} = (eps_p - 1)/eps_p;
w@{s} = (1 - alpha)*(mc@{s}*(alpha/rk@{s})^alpha)^(1/(1 - alpha));
ks@{s} = alpha/(1 - alpha)*w@{s}/rk@{s};
k@{s} = gam*ks@{s};
i@{s} = (1 - (1 - delta)/gam)*k@{s};
y@{s} = ks@{s}^alpha/phi_p;
c@{s} = (1 - g_share)*y@{s} - i@{s};
lam@{s} = 1/((1 - h/gam)*c@{s});
@#endfor
fixed = (phi_p - 1)*y; chi = (eps_w - 1)/eps_w*lam*w;
pinf = pi_ss; r_f = gam/beta; r = pinf*r_f; pstar = 1; dispersion = 1; wstar = 1;
p2 = lam*y/(1 - beta*xi_p); p1 = mc*p2; w1 = chi/(1 - beta*xi_w); w2 = lam*w/(1 - beta*xi_w);
a = 0; b = 0; g = 0; mu = 0; ms = 0; mp = 0; mw = 0;
output_growth = gamma_bar; consumption_growth = gamma_bar; investment_growth = gamma_bar;
wage_growth = gamma_bar; hours = l_bar; inflation = pi_bar; interest_rate = 100*log(r);
end;

estimated_params;
stderr eta_a, 0.5, inv_gamma_pdf, 0.5, 2;
stderr eta_b, 1.5, inv_gamma_pdf, 0.5, 2;
stderr eta_g, 0.5, inv_gamma_pdf, 0.5, 2;
stderr eta_i, 5, inv_gamma_pdf, 2, 2;
stderr eta_r, 0.25, inv_gamma_pdf, 0.1, 2;
stderr eta_p, 2, inv_gamma_pdf, 1, 2;
stderr eta_w, 4, inv_gamma_pdf, 1, 2;
rho_a, 0.95, beta_pdf, 0.5, 0.2;
rho_b, 0.3, beta_pdf, 0.5, 0.2;
rho_g, 0.97, beta_pdf, 0.5, 0.2;
rho_i, 0.7, beta_pdf, 0.5, 0.2;
rho_r, 0.15, beta_pdf, 0.5, 0.2;
rho_p, 0.9, beta_pdf, 0.5, 0.2;
rho_w, 0.97, beta_pdf, 0.5, 0.2;
mu_p, 0.7, beta_pdf, 0.5, 0.2;
mu_w, 0.85, beta_pdf, 0.5, 0.2;
rho_ga, 0.5, normal_pdf, 0.5, 0.25;
varphi, 5, normal_pdf, 4, 1.5;
h, 0.7, beta_pdf, 0.7, 0.1;
xi_w, 0.7, beta_pdf, 0.5, 0.1;
sigma_l, 2, normal_pdf, 2, 0.75;
xi_p, 0.75, beta_pdf, 0.5, 0.1;
iota_w, 0.6, beta_pdf, 0.5, 0.15;
iota_p, 0.25, beta_pdf, 0.5, 0.15;
psi, 1, gamma_pdf, 1, 0.5;
phi_p, 1.4, normal_pdf, 1.25, 0.125;
r_pi, 2, normal_pdf, 1.5, 0.25;
rho, 0.8, beta_pdf, 0.75, 0.1;
r_y, 0.09, normal_pdf, 0.125, 0.05;
r_dy, 0.2, normal_pdf, 0.125, 0.05;
pi_bar, 0.7, gamma_pdf, 0.625, 0.1;
beta_bar, 0.15, gamma_pdf, 0.25, 0.1;
l_bar, 0.5, normal_pdf, 0, 2;
gamma_bar, 0.43, normal_pdf, 0.4, 0.1;
alpha, 0.2, normal_pdf, 0.3, 0.05;
eps_p, 6, gamma_pdf, 6, 1;
end;

varobs output_growth consumption_growth investment_growth wage_growth hours inflation interest_rate;
